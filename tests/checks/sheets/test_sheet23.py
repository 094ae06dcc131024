from tests.checks.sheets.harness import SheetTests

ANSWERS = {
    "23-runs": [
        (
            None,
            "designs = (1, 2)\ndef run(seed, servers): return ds.models.queue(ds.Exponential(mean=2), question, servers, customers=50, seed=seed).mean_wait",
        ),
        ("seed not used", ("ds.Streams(seed)", "ds.Streams(1)")),
        ("design not used", "designs = ['as it is', 'painted blue']"),
        ("not repeatable", ("ds.Streams(seed)", "ds.Streams()")),
        ("form", "def run(seed, design): return {'wait': 3}"),
    ],
    "23-compare": [
        (
            None,
            "differences, change = np.array(differences), tuple(round(end, 2) for end in change)",
        ),
        ("not from the function", ("run(seed, pair[0])", "run(seed + 1, pair[0])")),
        ("too few runs", ("range(500)", "range(5)")),
        ("interval not from the function", "change = (change.low - 1, change.high - 1)"),
    ],
}
NEEDS = {"23-runs": ["23-inputs", "23-model"], "23-compare": ["23-inputs", "23-model", "23-runs"]}


class TestSheet(SheetTests):
    pass
