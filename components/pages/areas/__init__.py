"""Where was fertility high, and is the pattern more than chance?"""
