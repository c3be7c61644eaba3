"""Sync Toolbox, with chroma and onsets as in its example of audio and score.

It runs in an environment of its own. For each line of a recording and a score, it prints a line of
the score's seconds and the recording's.
"""

import contextlib
import json
import sys

import librosa
import numpy as np
import pandas
from synctoolbox.dtw.mrmsdtw import sync_via_mrmsdtw
from synctoolbox.dtw.utils import make_path_strictly_monotonic
from synctoolbox.feature.chroma import pitch_to_chroma, quantize_chroma
from synctoolbox.feature.csv_tools import df_to_pitch_features, df_to_pitch_onset_features
from synctoolbox.feature.dlnco import pitch_onset_features_to_DLNCO
from synctoolbox.feature.pitch import audio_to_pitch_features
from synctoolbox.feature.pitch_onset import audio_to_pitch_onset_features
from synctoolbox.feature.utils import estimate_tuning

RATE, FRAMES = 22_050, 50


def features(pitch, onsets):
    chroma = quantize_chroma(pitch_to_chroma(pitch))
    return chroma, pitch_onset_features_to_DLNCO(onsets, chroma.shape[1], FRAMES)


def align(recording, score):
    audio, _ = librosa.load(recording, sr=RATE)
    tuning = {"Fs": RATE, "tuning_offset": estimate_tuning(audio, RATE)}
    heard = features(
        audio_to_pitch_features(audio, feature_rate=FRAMES, **tuning),
        audio_to_pitch_onset_features(audio, **tuning),
    )
    notes = pandas.read_csv(score)
    # It allows only a moderate difference of tempo, so the score is given the recording's length.
    stretch = len(audio) / RATE / notes.offset.max()
    table = pandas.DataFrame(
        {"start": stretch * notes.onset, "pitch": notes.midi, "instrument": "piano"}
    )
    table = table.assign(duration=stretch * (notes.offset - notes.onset), velocity=80)
    written = features(df_to_pitch_features(table, FRAMES), df_to_pitch_onset_features(table))
    path = sync_via_mrmsdtw(
        f_chroma1=heard[0],
        f_onset1=heard[1],
        f_chroma2=written[0],
        f_onset2=written[1],
        input_feature_rate=FRAMES,
        step_weights=np.array([1.5, 1.5, 2.0]),
        threshold_rec=10**6,
    )
    seconds, places = make_path_strictly_monotonic(path) / FRAMES
    return [(places / stretch).tolist(), seconds.tolist()]


for line in sys.stdin:
    with contextlib.redirect_stdout(None):  # it prints its progress
        answer = align(*json.loads(line))
    print(json.dumps(answer), flush=True)
