import numpy as np
from mirost_template.stages import Blackman, DropQuiet, NearestPartial

import mirost
from mirost.testing import check_stage


def test_the_stages_keep_their_contracts():
    check_stage("frontend", Blackman)
    check_stage("cost", NearestPartial)
    check_stage("refiner", DropQuiet)


def test_the_cost_of_a_third_partial_that_is_two_hertz_sharp():
    assert NearestPartial(penalty=10)(np.array([302.0]), np.array([100.0])) == 2 + 2 * 10


def test_a_quiet_note_is_dropped():
    notes = mirost.Notes([(0, 1, 60, 100), (0, 1, 72, 10)])
    assert mirost.refine(notes, DropQuiet).midi.tolist() == [60]


def test_the_installed_recipe_hears_an_a():
    time = np.arange(8000) / 8000
    tone = np.sin(2 * np.pi * 440 * time) * np.exp(-4 * time)
    notes = mirost.transcribe(np.r_[np.zeros(2000), tone], sample_rate=8000, recipe="template")
    assert notes.midi.tolist() == [69]
