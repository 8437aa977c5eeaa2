"""`ecodyn simulate`."""

from __future__ import annotations

import click

from ecodyn.cli import options
from ecodyn.cli.numeric_options import comma_list, output_option, plot_option

STOPPED_EARLY = 1


@click.command("simulate")
@options.model_argument
@options.scenario_option
@options.set_option
@click.option(
    "--initial", multiple=True, callback=comma_list, metavar="NAME=VALUE", help="Start a variable here. Repeatable."
)
@click.option("--witness", metavar="CLAIM", help="Run at the counterexample of this refuted claim.")
@click.option(
    "--until", type=float, metavar="T", help="The last time. Default: long enough to show what the orbit does."
)
@click.option("--steps", type=int, metavar="N", help="Print N + 1 equally spaced rows. Default: 20 as text, else 200.")
@click.option(
    "--columns",
    multiple=True,
    callback=comma_list,
    metavar="NAMES",
    help="Variables, definitions or formulas to show. Default: the variables.",
)
@click.option(
    "--tolerance", type=float, default=1e-12, metavar="ERROR", help="Relative error of one step. Default: 1e-12."
)
@options.format_option("text", "csv", "json")
@output_option
@plot_option
@click.option(
    "--view", type=click.Choice(["both", "series", "portrait"]), default="both", help="What to plot. Default: both."
)
@click.option(
    "--axes", multiple=True, callback=comma_list, metavar="NAMES", help="The portrait's two or three variables."
)
@click.option("--log", is_flag=True, help="Plot the time series on a logarithmic scale.")
@options.timeout_option
def simulate_command(
    path: str,
    scenario: str | None,
    assignments: tuple[str, ...],
    initial: list[str],
    witness: str | None,
    until: float | None,
    steps: int | None,
    columns: list[str],
    tolerance: float,
    output_format: str,
    output: str | None,
    plot: str | None,
    view: str,
    axes: list[str],
    log: bool,
    timeout: float,
) -> None:
    """Integrate the model, and say what the orbit does in the long run.

    The scenario defaults to the one called `base`, or the only one. With CSV, standard output holds only the header and
    the rows. Exits 1 if the orbit blows up or cannot be followed to the end; the rows before that are kept.

    \b
    ecodyn simulate odhiambo-2023 --scenario fig1 --plot orbit.png
    ecodyn simulate agwu-2017 --witness thm-4.4 --plot witness.svg
    """
    from ecodyn.cli.inputs import open_model
    from ecodyn.cli.numeric_options import deliver, judged
    from ecodyn.numerics.inputs import as_texts
    from ecodyn.numerics.simulation import STEPS, simulate
    from ecodyn.referee.replay import replay
    from ecodyn.report import numeric_data, orbit_text
    from ecodyn.report.escape import printable
    from ecodyn.report.plot_files import plot_format, plot_simulation

    if plot is not None:
        plot_format(plot)
    model, values, title = open_model(path).record, list(assignments), ""
    if witness is not None:
        found = replay(model, *judged(model, witness, scenario, timeout))
        title = f"The counterexample to {witness}"
        title += ", with values changed" if values else "" if initial else f", starting {found.origin}"
        values, initial = as_texts(found.values) + values, as_texts(found.initial) + initial
    steps = steps if steps is not None else 20 if output_format == "text" else STEPS
    run = simulate(
        model, scenario, values=values, initial=initial, until=until, steps=steps, columns=columns, tolerance=tolerance
    )
    title = title or orbit_text.run_title(model, run.scenario)
    if plot is not None:
        plot_simulation(run, plot, view, axes, log, [title])
    match output_format:
        case "text":
            deliver(output, lambda terminal: orbit_text.show_simulation(terminal, run, title))
        case "json":
            deliver(output, numeric_data.simulation_json(run, witness) + "\n")
        case "csv":
            deliver(output, numeric_data.simulation_csv(run))
            click.echo(printable(orbit_text.fate_sentence(run)), err=True)
    if run.stop:
        click.echo(orbit_text.stop_sentence(run.stop), err=True)
        click.get_current_context().exit(STOPPED_EARLY)
