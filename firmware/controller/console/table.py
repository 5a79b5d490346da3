"""Every command: the module of `commands` that has its function, its arguments, and its help.

A line is checked against the arguments. WORD is required, [WORD] optional, and [key=WORD] comes as
a keyword argument. After `...` the function gets all the words as one list.
"""

COMMANDS = {
    "fill": ("light", "COLOR [fade=MS] [layer=N]", "colour every pixel"),
    "set": ("light", "PIXELS COLOR [fade=MS] [layer=N]", "colour some pixels or lamps"),
    "off": ("light", "[fade=MS]", "end everything, and darken every chip"),
    "clear": ("light", "LAYER [PIXELS] [fade=MS]", "empty a layer"),
    "effect": (
        "light",
        "NAME PIXELS [color=COLOR] [period=MS] [duration=MS] [layer=N]",
        "start an effect",
    ),
    "stop": ("light", "[PIXELS] [layer=N]", "end effects"),
    "brightness": ("light", "[PERCENT] [fade=MS]", "dim the pixels and lamps, 0-100"),
    "gamma": ("color", "[VALUE]", "the curve from colour to duty, 1-3"),
    "balance": ("color", "PIXELS [R,G,B]", "white balance, in percent"),
    "get": ("readings", "PIXELS [layer=N]", "the colours that were set"),
    "shown": ("readings", "PIXELS", "the duties that were last sent"),
    "zones": ("readings", "", "the named pixels"),
    "lamps": ("readings", "", "the named outputs"),
    "inputs": ("readings", "", "the state of each switch"),
    "play": ("playing", "NAME [layer=N] [loop=COUNT|forever]", "start a stored cue or show"),
    "playing": ("playing", "", "what plays on each layer"),
    "files": ("files", "", "the stored cues and shows, and the room left"),
    "put": ("files", "...", "store a file; `lumabus put` sends this"),
    "rm": ("files", "NAME", "remove a stored file"),
    "scene": ("scenes", "save|load|delete|boot|list [NAME] [fade=MS] [layer=N]", "stored light"),
    "timeout": ("scenes", "[MS] [SCENE]", "what to show when the host is silent; 0 is off"),
    "lv5239": ("lv5239", "CHIPS SETTING ...", "the pixel chips"),
    "lp3933": ("lp3933", "SETTING ...", "the RGB and white LED chip"),
    "lp8545": ("lp8545", "SETTING ...", "the backlight chip"),
    "info": ("system", "", "the board, its uptime and last reset"),
    "repl": ("system", "", "stop, and go to the Python prompt"),
    "stats": ("stats", "[reset|heap]", "frames, errors and the limiter"),
    "help": ("help", "[COMMAND]", "this list, or more on one command"),
}
