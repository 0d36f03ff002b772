"""Quality against time on the j120 sample, for us and CP-SAT. Draws against-cp-sat.png."""

import cp_sat
from common import SEED, announce, checked, j120_sample, mean_above, show
from matplotlib.figure import Figure

import gans_core as gans

OUR_SECONDS = (0.003, 0.01, 0.03, 0.1, 0.3, 1)
THEIR_SECONDS = (0.3, 0.5, 1, 2, 5, 10)


def main() -> None:
    announce()
    projects = [gans.read(file) for file in j120_sample()]
    ours = {}
    for limit in OUR_SECONDS:
        results = [checked(gans.solve(p, time_limit=limit, seed=SEED)) for p in projects]
        ours[limit] = mean_above([result.makespan for result in results], projects)
    outcomes = [cp_sat.solve(project, THEIR_SECONDS[-1]) for project in projects]
    theirs = {}
    for limit in THEIR_SECONDS:
        makespans = [outcome.best_by(limit) for outcome in outcomes]
        if None not in makespans:
            theirs[limit] = mean_above(makespans, projects)

    figure = Figure(figsize=(7, 3.8), layout="constrained")
    ax = figure.subplots()
    for label, curve in (("gans-core, one core", ours), ("CP-SAT, two cores", theirs)):
        show(list(curve.items()), f"{label}: seconds", "% above CP")
        ax.plot(list(curve), list(curve.values()), "o-", label=label)
    ax.set(
        xscale="log", xlabel="seconds for each instance", ylabel="mean % above the critical path"
    )
    ax.set_title("The j120 sample", loc="left")
    ax.xaxis.set_major_formatter("{x:g}")
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(color="#e5e5e5")
    ax.legend(frameon=False)
    figure.savefig("against-cp-sat.png", dpi=110)


if __name__ == "__main__":
    main()
