# For freezing the drivers into a MicroPython build: include("path/to/lumabus/manifest.py").
# ruff: noqa: F821
metadata(description="Drivers for the LV5239, LP3933 and LP8545", version="0.1.0")

package("lv5239", base_path="lib")
package("lp3933", base_path="lib")
package("lp8545", base_path="lib")
module("regfield.py", base_path="lib")
