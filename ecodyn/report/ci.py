"""Results for continuous integration: JUnit XML, and the annotations of GitHub Actions."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from xml.etree import ElementTree

from ecodyn.model.model import Claim
from ecodyn.referee.result import ClaimResult
from ecodyn.report.checked import Checked, correction_meaning, pending, surprising, value_text, witness_groups
from ecodyn.report.escape import printable, workflow_data, workflow_property


def _headline(result: ClaimResult) -> str:
    return result.verdict if result.verdict == result.expect else f"{result.verdict}, expected {result.expect}"


def _details(checked: Checked, claim: Claim, result: ClaimResult) -> str:
    lines = [": ".join(filter(None, (claim.where, claim.says))), result.reason]
    if witness := result.witness:
        for label, values in witness_groups(witness):
            lines.append(f"{label}: {', '.join(value_text(witness, *item) for item in values.items())}")
    if result.correction:
        lines.append(f"correction: {result.correction.text} ({correction_meaning(result.correction)})")
    return "\n".join(printable(line) for line in [*lines, checked.remark(claim)] if line)


def _relative(path: str) -> str:
    """Annotations find a file by its path from the top of the repository, where workflows run."""
    whole = Path(path).absolute()
    return (whole.relative_to(Path.cwd()) if whole.is_relative_to(Path.cwd()) else whole).as_posix()


def annotation(checked: Checked, claim: Claim, allow_undecided: bool) -> str | None:
    """A workflow command at the claim's line, if its verdict is not the expected one."""
    result = checked.results[claim.id]
    if result.verdict == result.expect:
        return None
    level = "warning" if pending(result) and allow_undecided else "error"
    place = {"file": _relative(checked.model.path), "line": claim.line, "title": f"{claim.id}: {_headline(result)}"}
    properties = ",".join(f"{key}={workflow_property(str(value))}" for key, value in place.items() if value)
    return f"::{level} {properties}::{workflow_data(_details(checked, claim, result))}"


def junit(models: Sequence[Checked], allow_undecided: bool) -> str:
    """A suite for each model. An undecided claim is an error, or skipped if that is allowed."""
    root = ElementTree.Element("testsuites", name="ecodyn")
    for checked in models:
        path = printable(_relative(checked.model.path))
        suite = ElementTree.SubElement(root, "testsuite", name=printable(checked.model.name), file=path)
        for claim, result in checked.pairs():
            place = {"name": printable(claim.id), "classname": Path(path).stem, "file": path, "line": str(claim.line)}
            case = ElementTree.SubElement(suite, "testcase", place, time=f"{result.seconds:.3f}")
            tag = "failure" if surprising(result) else "skipped" if allow_undecided else "error"
            if result.verdict == result.expect:
                note = ElementTree.SubElement(case, "system-out")
            else:
                note = ElementTree.SubElement(case, tag, message=_headline(result))
            note.text = f"{_headline(result)}\n{_details(checked, claim, result)}"
    for element in (root, *root):
        for key, tag in (("tests", "testcase"), ("failures", "failure"), ("errors", "error"), ("skipped", "skipped")):
            element.set(key, str(len(list(element.iter(tag)))))
        element.set("time", f"{sum(float(case.attrib['time']) for case in element.iter('testcase')):.3f}")
    ElementTree.indent(root)
    # Character references keep the document right whatever the encoding of standard output.
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + ElementTree.tostring(root, encoding="us-ascii").decode()
