"""Near-duplicates by a blocked product and lazy greedy, and the table to run them on.

usage: deduplicate.py write FILE.f32 DIMENSIONS ROWS OUT.npy
       deduplicate.py cover FILE.npy MIN_SIMILARITY
"""

import heapq
import json
import resource
import sys
import time

import numpy


def write(source, dimensions, count, path):
    """Further rows are copies, mirrored along random principal axes: as spread out as the first, but not near them."""
    rows = numpy.fromfile(source, "<f4").reshape(-1, int(dimensions))
    copies, random = [rows], numpy.random.default_rng(1)
    mean = rows.mean(axis=0)
    axes = numpy.linalg.eigh(numpy.cov(rows.T))[1].astype("<f4")
    while len(copies) * len(rows) < int(count):
        mirror = (axes * random.choice(numpy.float32([-1, 1]), len(axes))) @ axes.T
        copies.append((rows - mean) @ mirror + mean)
    numpy.save(path, numpy.concatenate(copies)[: int(count)])


def cover(path, least):
    rows = numpy.load(path)
    start, cpu_start = time.perf_counter(), time.process_time()
    rows /= numpy.linalg.norm(rows, axis=1, keepdims=True)
    near = []
    for first in range(0, len(rows), 1024):
        near += map(numpy.flatnonzero, rows[first : first + 1024] @ rows.T >= float(least))
    queue = [(-len(others), row) for row, others in enumerate(near)]
    heapq.heapify(queue)
    is_open, chosen = numpy.ones(len(rows), bool), 0
    while queue:
        bound, row = heapq.heappop(queue)
        gain = int(is_open[near[row]].sum())
        if gain == -bound:
            is_open[near[row]] = False
            chosen += 1
        elif gain:
            heapq.heappush(queue, (-gain, row))
    seconds, cpu_seconds = time.perf_counter() - start, time.process_time() - cpu_start
    mebibytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    json.dump({"seconds": seconds, "cpuSeconds": cpu_seconds, "mebibytes": mebibytes, "chosen": chosen}, sys.stdout)


{"write": write, "cover": cover}[sys.argv[1]](*sys.argv[2:])
