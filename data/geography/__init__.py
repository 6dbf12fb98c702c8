"""Where a dataset's areas lie, and figures by area that others have computed.

The modules that need the geometry libraries are imported only when a map is read or drawn.
"""
