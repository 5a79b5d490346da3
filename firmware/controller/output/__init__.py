"""From a picture to the LV5239 buses. `pipeline` has the stages in their order."""
