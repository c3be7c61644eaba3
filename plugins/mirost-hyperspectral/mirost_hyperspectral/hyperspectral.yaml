description: Abundance maps of a hyperspectral scene, corrected for a shift of its wavelengths.
reader: scene
cost: wavelength
dictionary: materials
unmixer: recalibrated
writer: maps
