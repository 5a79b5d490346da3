"""From a picture to the LV5239 buses."""
