"""The own-children method: link children to mothers, survive them back to birth, divide by exposure."""
