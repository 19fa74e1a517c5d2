"""Chooses baskets with apricot's streaming optimizer. Reads a JSON list of baskets on stdin and prints JSON."""

import json
import sys
import time

import numpy
import scipy.sparse
from apricot import MaxCoverageSelection
from apricot.functions import maxCoverage

budget, epsilon = int(sys.argv[1]), float(sys.argv[2])
compile_seconds = 0.0


def timed(compile_function):
    def compile_and_count(*args):
        global compile_seconds
        start = time.perf_counter()
        compiled = compile_function(*args)
        compile_seconds += time.perf_counter() - start
        return compiled

    return compile_and_count


# Every call of partial_fit compiles these two again.
maxCoverage.calculate_gains_sparse = timed(maxCoverage.calculate_gains_sparse)
maxCoverage.calculate_gains_sieve_sparse = timed(maxCoverage.calculate_gains_sieve_sparse)

baskets = json.load(sys.stdin)
columns = {}
indices = [columns.setdefault(item, len(columns)) for basket in baskets for item in basket]
starts = numpy.cumsum([0] + [len(basket) for basket in baskets])
matrix = scipy.sparse.csr_matrix((numpy.ones(len(indices)), numpy.int32(indices), numpy.int32(starts)))

selector = MaxCoverageSelection(budget, optimizer_kwds={"epsilon": epsilon})
start = time.perf_counter()
# One batch is apricot's best case: it knows the largest gain from the start.
selector.partial_fit(matrix)
seconds = time.perf_counter() - start - compile_seconds

json.dump({"seconds": seconds, "chosen": selector.ranking.tolist()}, sys.stdout)
