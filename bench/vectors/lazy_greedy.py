"""Offline lazy greedy for facility location. usage: lazy_greedy.py FILE DIMENSIONS REFERENCES FIRST_ELEMENT BUDGET

FILE holds rows of float32: the first are the references, and the elements run to the end. Prints JSON.
"""

import heapq
import json
import sys
import time

import numpy

dimensions, reference_count, first_element, budget = map(int, sys.argv[2:])
rows = numpy.fromfile(sys.argv[1], "<f4").reshape(-1, dimensions)
rows /= numpy.linalg.norm(rows, axis=1, keepdims=True)

start, cpu_start = time.perf_counter(), time.process_time()
similarities = rows[first_element:] @ rows[:reference_count].copy().T
numpy.maximum(similarities, 0, out=similarities)
queue = list(zip((-similarities.sum(axis=1)).tolist(), range(len(similarities))))
heapq.heapify(queue)
best = numpy.zeros(reference_count, numpy.float32)
chosen = []
while queue and len(chosen) < budget:
    _, index = heapq.heappop(queue)
    gain = float(numpy.maximum(similarities[index] - best, 0).sum())
    if queue and gain < -queue[0][0]:
        heapq.heappush(queue, (-gain, index))
    else:
        chosen.append(index)
        numpy.maximum(best, similarities[index], out=best)
seconds, cpu_seconds = time.perf_counter() - start, time.process_time() - cpu_start

json.dump({"seconds": seconds, "cpuSeconds": cpu_seconds, "chosen": chosen}, sys.stdout)
