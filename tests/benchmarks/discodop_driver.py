"""Calls to disco-dop's public interface. They run in an interpreter that has it."""

import gzip
import math
import platform
import tempfile
from pathlib import Path

from tests.benchmarks.measure import timed

#: The number of PCFG derivations whose items the PLCFRS may use. It is disco-dop's default.
PRUNING = 50


def version():
    import discodop

    return f"disco-dop {discodop.__version__}, on Python {platform.python_version()}"


def run_exact(rules, lexicon, sentences):
    """Run A* with outside estimates. The results are log2 probabilities."""
    from discodop import containers, estimates, kbest, plcfrs

    def prepare():
        grammar = containers.Grammar(str(rules), str(lexicon), start="ROOT")
        return grammar, estimates.getestimates(grammar, max(map(len, sentences)), "ROOT")

    def parse(prepared, tags):
        grammar, outside = prepared
        chart, _ = plcfrs.parse(tags, grammar, exhaustive=False, estimates=("SXlrgaps", outside))
        return -kbest.lazykbest(chart, 1)[0][1] / math.log(2) if chart else None

    return timed(prepare, parse, sentences)


def run_pruned(treebank, sentences):
    """Train and run the PCFG-then-PLCFRS pipeline. Return the run, and the PLCFRS's rule lines."""
    from discodop import parser, runexp
    from discodop.treebank import DiscBracketCorpusReader

    settings = {
        # One derivation a stage (m) is the least work that the pipeline can be asked for.
        "stages": [
            {"name": "coarse", "mode": "pcfg", "split": True, "markorigin": True, "m": 1},
            {"name": "fine", "mode": "plcfrs", "prune": "coarse", "k": PRUNING, "m": 1},
        ],
        "binarization": {"factor": "right", "h": 1, "v": 1, "direction": False},
        "traincorpus": {},
        "testcorpus": {},
        "verbosity": 0,
    }

    def prepare():
        path = Path(folder) / "settings.prm"
        path.write_text(",\n".join(f"{key}={value!r}" for key, value in settings.items()))
        chosen = parser.readparam(str(path))
        trees = list(DiscBracketCorpusReader(str(treebank)).trees().values())
        # As in h1, each tag stands for its word.
        tags = [[tag for _, tag in sorted(tree.pos())] for tree in trees]
        trees = runexp.dobinarization(trees, tags, chosen.binarization, None)
        longest = max(map(len, sentences))
        runexp.getgrammars(trees, tags, chosen.stages, longest, folder, 1, None, "ROOT")
        return parser.Parser(chosen)

    def logprob(stages):
        # Where there is no parse, the pipeline glues pieces together or falls back on the PCFG.
        failed = any(stage.noparse or "partition" in stage.msg for stage in stages)
        return None if failed else math.log2(stages[-1].prob)

    with tempfile.TemporaryDirectory() as folder:
        run = timed(prepare, lambda pipeline, tags: list(pipeline.parse(tags)), sentences, logprob)
        with gzip.open(Path(folder) / "fine.rules.gz", "rt", encoding="utf-8") as rules:
            return run, rules.read().splitlines()
