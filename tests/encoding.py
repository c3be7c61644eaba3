"""Samples as compressed files and videos, written with PyAV's encoders."""

import av
import numpy as np
from tones import RATE

# By file name: the container, the codec, its rate, and the muxer's options.
ENCODINGS = {
    "lame.mp3": ("mp3", "libmp3lame", RATE, {}),
    "headerless.mp3": ("mp3", "libmp3lame", 22_050, {"write_xing": "0"}),
    "aac.m4a": ("ipod", "aac", RATE, {"movflags": "faststart"}),
    "adts.aac": ("adts", "aac", RATE, {}),
    "alac.m4a": ("ipod", "alac", RATE, {}),
    "opus.opus": ("ogg", "libopus", 48_000, {}),
    "opus.webm": ("webm", "libopus", 48_000, {}),
    "flac.oga": ("ogg", "flac", RATE, {}),
    "wma.wma": ("asf", "wmav2", RATE, {}),
    "ac3.ac3": ("ac3", "ac3", 48_000, {}),
    "video.mp4": ("mp4", "aac", RATE, {}),
    "video.mkv": ("matroska", "aac", RATE, {}),
    "video.avi": ("avi", "libmp3lame", RATE, {}),
}


def encode(path, samples, like=None, bit_rate=128_000, late=0.0):
    """Write mono or stereo samples at `RATE` as `ENCODINGS` says for the name, or for `like`.

    A video's sound starts `late` seconds after its picture. With no samples it has no sound.
    """
    name = like or path.name
    container, codec, rate, options = ENCODINGS[name]
    with av.open(str(path), "w", container, options) as file:
        if name.startswith("video"):
            picture = file.add_stream("mpeg4", 2, width=16, height=16)
        if samples is not None:
            samples = np.ascontiguousarray(samples, np.float32).reshape(len(samples), -1)
            layout = ("mono", "stereo")[samples.shape[1] - 1]
            sound = file.add_stream(codec, rate, layout=layout)
            sound.codec_context.bit_rate = bit_rate
        if name.startswith("video"):
            for _ in range(4):
                black = av.VideoFrame.from_ndarray(np.zeros((16, 16, 3), np.uint8), "rgb24")
                file.mux(picture.encode(black))
            file.mux(picture.encode())
        if samples is not None:
            frame = av.AudioFrame.from_ndarray(samples.reshape(1, -1), "flt", layout)
            frame.sample_rate, frame.pts = RATE, round(late * RATE)
            file.mux(sound.encode(frame) + sound.encode())
    return path
