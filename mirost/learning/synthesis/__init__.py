"""Synthetic recordings with exact labels: scores, played on instruments, in rooms."""
