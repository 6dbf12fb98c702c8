"""Tables of births, inside and outside marriage."""
