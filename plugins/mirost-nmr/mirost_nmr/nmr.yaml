description: The make-up of a mixture, from its NMR spectrum and those of its components.
reader: nmr
cost: ppm
dictionary: compounds
unmixer: discard
writer: proportions
