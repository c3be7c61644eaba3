description: The make-up of a mixture, from tables of its spectrum and those of its components.
reader: table
cost: distance
dictionary: components
unmixer: peaks
writer: amounts
evaluator: amounts
