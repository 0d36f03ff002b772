"""What each operator and each addition is worth at 50,000 schedules, on j120G_1 and j120G_2."""

from dataclasses import replace

from common import SEED, announce, files_of, show

import gans_core as gans

PAPER_PARTS = ("crossover_a", "crossover_b", "neighbourhood_search", "mutation", "fbi")
ADDITIONS = (
    "survival_by_distance",
    "both_directions",
    "gated_fbi",
    "biased_start",
    "window_crossover",
    "look_ahead",
)


def main() -> None:
    announce()
    files = [file for file in files_of("j120") if file.stem.endswith(("_1", "_2"))]
    for title, preset, switches in (
        ("Params()", gans.Params(), (*ADDITIONS, *PAPER_PARTS)),
        ("Params.paper()", gans.Params.paper(), (*PAPER_PARTS, "resource_ranking", "self_tuning")),
    ):
        rows = []
        for switch in (None, *switches):
            params = replace(preset, **{switch: False}) if switch else preset
            (summary,) = gans.bench(files, schedules=50_000, seed=SEED, params=params).summary()
            above = summary["above_critical_path"]
            rows.append([switch or "nothing", above, above - rows[0][1] if rows else 0])
        show(rows, f"{title} without", "% above CP", "worth")


if __name__ == "__main__":
    main()
