"""Solves the siting problem on standard input with HiGHS, on one thread, for the CPU seconds given."""

import json
import sys
import time
from collections import defaultdict

import highspy

problem, seconds = json.load(sys.stdin), float(sys.argv[1])
sites, customers = problem["sites"], problem["customers"]
highs = highspy.Highs()
highs.silent()
highs.setOptionValue("threads", 1)


def grouped(records, field):
    groups = defaultdict(list)
    for index, record in enumerate(records):
        groups[record.get(field)].append(index)
    return groups.values()


opened = [highs.addBinary() for _ in sites]
served = [highs.addVariable(0, 1) for _ in customers]
servers = defaultdict(list)
for site, is_open in zip(sites, opened):
    for item in site["items"]:
        servers[item].append(is_open)
given = {item for site in problem.get("given", []) for item in site["items"]}
for customer, is_served in zip(customers, served):
    if customer["id"] not in given:
        highs.addConstr(highs.qsum(servers[customer["id"]]) >= is_served)
for field, least in problem.get("atLeast", {}).items():
    for group in grouped(sites, field):
        highs.addConstr(highs.qsum(opened[index] for index in group) >= least)
for field, most in problem.get("atMost", {}).items():
    for group in grouped(sites, field):
        highs.addConstr(highs.qsum(opened[index] for index in group) <= most)


def value_of(group):
    return highs.qsum(customers[index]["value"] * served[index] for index in group)


weight = highs.qsum(site["weight"] * is_open for site, is_open in zip(sites, opened))
if "budget" in problem:
    highs.addConstr(weight <= problem["budget"])
    value = value_of(range(len(customers)))
    for field, factor in problem.get("bonus", {}).items():
        value += highs.qsum(factor * site[field] * is_open for site, is_open in zip(sites, opened))
    highs.setObjective(value, highspy.ObjSense.kMaximize)
else:
    for group in grouped(customers, problem.get("targetPer")):
        total = sum(customers[index]["value"] for index in group)
        highs.addConstr(value_of(group) >= total * problem["share"] / 100)
    highs.setObjective(weight, highspy.ObjSense.kMinimize)

# HiGHS limits the time by the clock, which would shortchange it on a busy machine.
start = time.process_time()
highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(time.process_time() - start > seconds))
highs.run()
info = highs.getInfo()
is_found = info.primal_solution_status == highspy.kSolutionStatusFeasible
best, bound = (info.objective_function_value, info.mip_dual_bound) if is_found else (None, None)
print(json.dumps({"best": best, "bound": bound, "cpuSeconds": time.process_time() - start}))
