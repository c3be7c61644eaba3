"""Streams of blocks: cutting them, sharing them among threads, and keeping them on disk."""
