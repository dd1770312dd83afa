"""Brings each printer to what head office wants.

An edit leaves one of the `cues`. `following` turns cues into jobs, where the `plan` shows a difference.
The job in `syncing` sends the `items` and the PLUs in slices, and keeps what it read back.
"""
