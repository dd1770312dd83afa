"""The pages of what is programmed into the printers, and of how far it has got."""
