"""Tables that were typed by hand, or do not number their people: their meaning rests on the lines' order."""
