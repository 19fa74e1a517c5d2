"""The accuracy of a classifier trained on a pick. usage: classifier.py DIGITS.csv.gz BUDGET COMMAND...

COMMAND starts streamcover. Every fourth row is held out for the test. It needs scikit-learn.
"""

import json
import subprocess
import sys
import tempfile

import numpy
from sklearn.cluster import KMeans
from sklearn.linear_model import LogisticRegression

table = numpy.loadtxt(sys.argv[1], delimiter=",", skiprows=1)
budget, command = int(sys.argv[2]), sys.argv[3:]
test, train = table[::4], numpy.delete(table, numpy.s_[::4], axis=0)
random = numpy.random.default_rng(1)


def accuracy(pick):
    return LogisticRegression(max_iter=1000).fit(pick[:, :-1] / 16, pick[:, -1]).score(test[:, :-1] / 16, test[:, -1])


def solve(rows, objective):
    with tempfile.TemporaryDirectory() as folder:
        numpy.save(f"{folder}/rows.npy", rows[:, :-1] / 16)
        flags = ["--objective", objective, "--budget", str(budget), "--json"]
        solution = json.loads(subprocess.check_output([*command, "solve", f"{folder}/rows.npy", *flags]))
    return rows[[int(number) - 1 for number in solution["elements"]]], solution["value"]


print(f"random: {numpy.mean([accuracy(random.permutation(train)[:budget]) for _ in range(10)]):.3f}")
distances = KMeans(budget, n_init=1, random_state=1).fit_transform(train[:, :-1])
print(f"k-means: {accuracy(train[distances.argmin(axis=0)]):.3f}")
orders = {"sorted": train[train[:, -1].argsort(kind="stable")], "shuffled": random.permutation(train)}
for objective in ("facility-location", "features", "log-det"):
    for order, rows in orders.items():
        pick, value = solve(rows, objective)
        print(f"{objective}, {order}: {accuracy(pick):.3f}, value {value:.1f}", flush=True)
