import os
import subprocess
import sys


def run(script, **environment):
    done = subprocess.run(
        [sys.executable, "-c", script], env=os.environ | environment, capture_output=True
    )
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout.decode().strip(), done.stderr.decode()


def test_a_truncated_cache_is_rebuilt(tmp_path):
    script = """
from shrimpbayes.native.decorators import from_python
from shrimpbayes.biology.mortality import srinath_mortality
print(round(from_python("f8")(srinath_mortality)(1.0), 3))
"""
    script = "import os; os.environ['SHRIMPBAYES_COMPILING'] = '1'" + script
    run(script, SHRIMPBAYES_CACHE=str(tmp_path))
    for pattern in ("*.nbc", "*.nbi"):
        (file,) = tmp_path.rglob(pattern)
        file.write_bytes(file.read_bytes()[:100])
        assert run(script, SHRIMPBAYES_CACHE=str(tmp_path))[0] == "1.936"


def test_a_zeroed_block_of_machine_code_is_compiled_again(tmp_path):
    script = """
import numpy as np
from shrimpbayes.methods.elefan.score import explained_peaks as score
print(score(np.array([[30.0, 1, 0, 0, 0]]), np.array([0.5]), np.array([0.0, 15]),
    np.array([[2.5]]), np.array([[1]])))
"""
    assert run(script, SHRIMPBAYES_CACHE=str(tmp_path))[0] == "[2.5]"
    (file,) = tmp_path.rglob("score.*.nbc")
    whole = file.read_bytes()
    damaged = whole[:1024] + bytes(4096) + whole[1024 + 4096 :]
    file.write_bytes(damaged)
    assert run(script, SHRIMPBAYES_CACHE=str(tmp_path))[0] == "[2.5]"
    assert file.read_bytes() != damaged


def test_each_processor_has_its_own_cache(tmp_path):
    script = "from shrimpbayes.native.cache import cache_folder; print(cache_folder())"
    folder = run(script, SHRIMPBAYES_CACHE=str(tmp_path))[0]
    assert run(script, SHRIMPBAYES_CACHE=str(tmp_path), NUMBA_CPU_NAME="generic")[0] != folder


def test_no_cache_folder_and_no_compiler_are_met_in_silence(tmp_path):
    (tmp_path / "file").touch()
    script = "import shrimpbayes as sb; sb.Fit; import arviz, pytensor; print('loaded')"
    unwritable = str(tmp_path / "file" / "cache")
    out, err = run(script, XDG_CACHE_HOME=unwritable, PATH=str(tmp_path))
    assert out == "loaded"
    assert "g++" not in err


def test_the_quick_compiler_works_with_this_numba(tmp_path):
    """If it broke, fits would quietly compile in the slow way."""
    module = "shrimpbayes.methods.elefan.score"
    script = f"import shrimpbayes.native.compiling as q; q.compile_modules(['{module}'])"
    run(script, SHRIMPBAYES_CACHE=str(tmp_path), SHRIMPBAYES_COMPILING="1")
    assert list(tmp_path.rglob(f"{module}.compiled"))
    assert list(tmp_path.rglob("score.explained_peaks*.nbc"))


def test_models_compiled_apart_do_not_call_each_others_code():
    script = """
import numpy as np, shrimpbayes as sb
from shrimpbayes.stock.fitting import sampling
from shrimpbayes.stock.inputs import designs, settings
stock = sb.Stock(Linf=36, K=1.5, M=2.4, F=2.6, L50=15, selection_range=3)
samples = sb.simulate(stock, measure="carapace", unit="mm")
design = designs.designs(samples, settings.FitSettings())[0]["all"]
points = sampling.starting_points(design, np.random.default_rng(0), 5)
print(sampling.target_of(design).evaluate(points)[0].tolist())
"""
    small = ("catch_curve", "decline", "mating", "effort", "biometrics")
    others = "".join(f"import shrimpbayes.methods.{name}.model\n" for name in small)
    assert run(others + script)[0] == run(script)[0]
