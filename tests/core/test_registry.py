import pickle
import sys

import pytest

from henforge._composition.registry import Registry

PLUGIN = """
import attrs
from henforge.plugin import Report, hookimpl

@attrs.frozen
class Memo(Report):
    name = "memo"
    files = ("memo.txt",)

@hookimpl
def henforge_reports():
    return [Memo]
"""


@pytest.fixture
def plugin(tmp_path):
    def write(text=PLUGIN, name="mine.py"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Lays a package out on the import path as pip would."""

    def write(package, text):
        (tmp_path / f"{package}.py").write_text(text)
        record = tmp_path / f"{package}-1.0.dist-info"
        record.mkdir()
        (record / "METADATA").write_text(f"Name: {package}\nVersion: 1.0\n")
        (record / "entry_points.txt").write_text(f"[henforge]\n{package} = {package}\n")
        monkeypatch.syspath_prepend(tmp_path)
        installed.append(package)

    installed = []
    yield write
    for package in installed:
        sys.modules.pop(package, None)


def test_every_built_in_loads():
    registry = Registry()
    assert registry.failures == []
    assert {entry.package for entry in registry.of_kind("reports")} == {"henforge"}


def test_an_installed_package_is_found_and_a_broken_one_harms_no_other(install):
    install("acme_memo", PLUGIN)
    install("acme_broken", "import no_such_library")
    registry = Registry()
    assert registry.find("reports", "memo").files == ("memo.txt",)
    [failure] = registry.failures
    assert "acme_broken" in failure.plugin
    with pytest.raises(LookupError, match=r"acme_broken.*no_such_library"):
        registry.find("reports", "poster")


def test_a_local_file_keeps_its_identity_until_it_changes(plugin):
    memo = Registry([plugin()]).find("reports", "memo")
    assert Registry([plugin(), plugin()]).find("reports", "memo") is memo
    assert pickle.loads(pickle.dumps(memo())) == memo()
    edited = Registry([plugin(PLUGIN.replace("memo.txt", "note.txt"))]).find("reports", "memo")
    assert (edited.files, edited.__module__) == (("note.txt",), memo.__module__)


def test_a_name_claimed_twice_is_refused_in_either_order(plugin):
    files = [plugin(name="one.py"), plugin(name="two.py")]
    for order in (files, files[::-1]):
        with pytest.raises(LookupError, match=r"claimed by .*one\.py and .*two\.py"):
            Registry(order).find("reports", "memo")


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("import attrs", "1 / 0", "ZeroDivisionError: division by zero (mine.py, line 2)"),
        ("import attrs", "raise SystemExit", "SystemExit"),
        ("import attrs", "def (", "SyntaxError"),
        ("henforge_reports", "henforge_report", "unknown hook 'henforge_report'"),
        ("henforge_reports", "henforge_moves", "Memo, which is of another kind"),
        ("@hookimpl\n", "", "lacks the @hookimpl decorator"),
        ("[Memo]", "[Memo()]", "must return component classes"),
        ('name = "memo"', "", "Memo needs a name"),
    ],
)
def test_a_faulty_plugin_is_named_and_the_next_still_loads(plugin, old, new, reason):
    faulty = plugin(PLUGIN.replace(old, new))
    registry = Registry([faulty, plugin(name="sound.py")])
    [failure] = registry.failures
    assert failure.plugin == str(faulty)
    assert reason in failure.reason
    assert registry.find("reports", "memo").name == "memo"
