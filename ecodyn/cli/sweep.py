"""`ecodyn sweep`."""

from __future__ import annotations

import click

from ecodyn.cli import options
from ecodyn.cli.numeric_options import comma_list, output_option, plot_option


@click.command("sweep")
@options.model_argument
@click.option(
    "--vary",
    multiple=True,
    required=True,
    callback=comma_list,
    metavar="NAME=FROM:TO",
    help="A parameter and its range; a name alone goes up to twice its value. Give two for a map.",
)
@options.scenario_option
@options.set_option
@click.option("--points", type=int, metavar="N", help="Values in each range. Default: 200, or 100 for a map.")
@click.option("--log", is_flag=True, help="Space the values logarithmically.")
@click.option("--claim", "claim_id", metavar="ID", help="Lay this claim's conditions over the result.")
@click.option("--witness", metavar="ID", help="Like --claim, with the other parameters at its counterexample.")
@click.option("--cycles/--no-cycles", default=True, help="Look for attracting cycles along one parameter.")
@options.format_option("text", "csv", "json")
@output_option
@plot_option
@click.option(
    "--axes", multiple=True, callback=comma_list, metavar="NAMES", help="The variables of a diagram's panels."
)
@options.timeout_option
@options.jobs_option
def sweep_command(
    path: str,
    vary: list[str],
    scenario: str | None,
    assignments: tuple[str, ...],
    points: int | None,
    log: bool,
    claim_id: str | None,
    witness: str | None,
    cycles: bool,
    output_format: str,
    output: str | None,
    plot: str | None,
    axes: list[str],
    timeout: float,
    jobs: int | None,
) -> None:
    """Follow the equilibria as one or two parameters vary.

    One parameter gives every branch with its stability, its fold, transcritical and Hopf points, and the range of
    attracting cycles. Two give a map of which equilibria are stable. The scenario defaults to the claim's, else to the
    one called `base`, or the only one.

    \b
    ecodyn sweep tilahun-2016 --scenario extra-cycle --vary q=0:1 --plot q.png
    ecodyn sweep odhiambo-2023 --scenario fig1 --vary gamma1=0:8 --vary mu2=0:2
    """
    from ecodyn.cli.inputs import open_model
    from ecodyn.cli.numeric_options import deliver, judged
    from ecodyn.numerics.inputs import as_texts
    from ecodyn.numerics.sweeps.sweep import sweep
    from ecodyn.referee.overlay import overlay
    from ecodyn.referee.replay import witness_values
    from ecodyn.referee.run import select_claims
    from ecodyn.report import numeric_data, sweep_text
    from ecodyn.report.escape import printable
    from ecodyn.report.orbit_text import run_title
    from ecodyn.report.plot_files import plot_format, plot_sweep
    from ecodyn.report.terminal import Terminal

    if plot is not None:
        plot_format(plot)
    model = open_model(path).record
    claim = None if claim_id is None else select_claims([model], [claim_id])[0][1]
    values, title = list(assignments), ""
    if witness is not None:
        refuted, verdict = judged(model, witness, scenario, timeout)
        claim, values = claim or refuted, as_texts(witness_values(model, refuted, verdict)) + values
        title = f"Around the counterexample to {witness}"
    result = sweep(
        model,
        vary,
        scenario or (claim.scenario if claim else None),
        values=values,
        points=points,
        logarithmic=log,
        on=claim.on if claim else None,
        cycles=cycles,
        jobs=jobs,
        timeout=timeout,
        progress=Terminal().progress,
    )
    laid = overlay(model, claim, result) if claim else None
    title = title or run_title(model, result.grid.scenario)
    if plot is not None:
        plot_sweep(result, plot, axes, laid, [title])
    match output_format:
        case "text":
            deliver(output, lambda terminal: sweep_text.show_sweep(terminal, result, laid, title))
        case "json":
            deliver(output, numeric_data.sweep_json(result, laid) + "\n")
        case "csv":
            deliver(output, numeric_data.sweep_csv(result, laid))
            click.echo(printable(" ".join(sweep_text.caveats(result))), err=True)
