"""Makes nbval compare a figure's numeric summary within a tolerance, and all other output exactly."""

from nbval.plugin import IPyNbCell

from stesem_lib.figures.summary import HEADING, agree


def pytest_itemcollected(item):
    if not isinstance(item, IPyNbCell):
        return
    compare_exactly = item.compare_outputs

    def compare(test, ref, skip_compare=None):
        for new, stored in zip(_figures(test), _figures(ref), strict=False):
            if agree(new["text/plain"], stored["text/plain"]):
                new["text/plain"] = stored["text/plain"]
        return compare_exactly(test, ref, skip_compare)

    item.compare_outputs = compare


def _figures(outputs):
    bundles = (output.get("data", {}) for output in outputs)
    return [data for data in bundles if data.get("text/plain", "").startswith(HEADING)]
