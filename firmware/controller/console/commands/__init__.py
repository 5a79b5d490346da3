"""The commands that `console.table` lists. Each is a function of the same name.

It gets the `Parts`, then the command's words. It returns None for `ok`, text for `ok TEXT`, or
raises `Refused`. A slow one is a generator: it yields None to wait for the next pass of the loop,
or text for a `# ` line. `NAME_help(parts)` gives more lines for `help NAME`.
"""
