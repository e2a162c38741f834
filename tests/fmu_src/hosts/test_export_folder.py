"""An export is written whole or not at all, and never over a user's work."""

import json

import pytest

from fmu_src.hosts.folder import LIST_FILE, ExportFolder
from heatpump_component import InputError
from support import files_limited_to

FIRST = {"README.md": "one", "lib/model.c": "int a;", "lib/old/gone.dll": b"\0\1"}
SECOND = {"README.md": "two", "lib/model.c": "int a;"}


def write_export(folder, files, notice=print):
    return ExportFolder(folder, "modelica", "mine", notice).write(files)


def tree(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def test_a_second_export_replaces_the_first_and_leaves_other_files(tmp_path):
    write_export(tmp_path, FIRST)
    (tmp_path / "lib/mine.txt").write_text("mine")
    told = []
    assert write_export(tmp_path, SECOND, told.append) == [tmp_path / name for name in SECOND]
    assert [f"Removed {tmp_path}/lib/old/gone.dll" in line for line in told] == [True]
    found = tree(tmp_path)
    assert json.loads(found.pop(LIST_FILE))["format"] == 1
    assert found == {"README.md": b"two", "lib/model.c": b"int a;", "lib/mine.txt": b"mine"}
    assert not (tmp_path / "lib/old").exists()


def test_an_edited_file_is_kept_if_the_export_has_nothing_new_for_it(tmp_path):
    write_export(tmp_path, FIRST)
    for name in ("lib/model.c", "lib/old/gone.dll"):
        (tmp_path / name).write_text("edited")
    for _ in range(2):
        told = []
        assert write_export(tmp_path, SECOND, told.append) == [tmp_path / "README.md"]
        assert told == [f"Kept {tmp_path}/lib/model.c, which you have edited."]
        found = tree(tmp_path)
        assert (found["lib/model.c"], found["lib/old/gone.dll"]) == (b"edited", b"edited")
        assert found["README.md"] == b"two"


@pytest.mark.parametrize(
    ("earlier", "complaint"), [(FIRST, "has been edited since"), ({}, "is not from")]
)
def test_a_users_file_is_not_overwritten(tmp_path, earlier, complaint):
    write_export(tmp_path, earlier)
    (tmp_path / "README.md").write_text("mine")
    before = tree(tmp_path)
    with pytest.raises(InputError, match=f"README.md {complaint} an earlier export"):
        write_export(tmp_path, SECOND)
    assert tree(tmp_path) == before


@pytest.mark.parametrize(("host", "machine"), [("trnsys", "mine"), ("modelica", "variant")])
def test_another_hosts_or_machines_export_is_not_replaced(tmp_path, host, machine):
    write_export(tmp_path, FIRST)
    with pytest.raises(InputError, match='holds the export of "mine" for "modelica"'):
        ExportFolder(tmp_path, host, machine)


def test_a_full_disk_leaves_the_earlier_export(tmp_path):
    write_export(tmp_path, FIRST)
    before = tree(tmp_path)
    with files_limited_to(1000), pytest.raises(OSError, match="cannot be written"):
        write_export(tmp_path, SECOND | {"large": bytes(2000)})
    assert tree(tmp_path) == before


@pytest.mark.parametrize("text", ["", "[1]", '{"format": 1}', '{"format": 2, "files": {}}'])
def test_a_list_that_is_not_ours_is_named(tmp_path, text):
    (tmp_path / LIST_FILE).write_text(text)
    with pytest.raises(InputError, match=f"{LIST_FILE}: .*choose another folder"):
        write_export(tmp_path, FIRST)


def test_an_edited_list_removes_nothing_outside_the_folder(tmp_path):
    folder = tmp_path / "export"
    write_export(folder, {"a": "same"})
    (tmp_path / "outside").write_text("same")
    listing = json.loads((folder / LIST_FILE).read_text())
    for name in ("../outside", str(tmp_path / "outside")):
        listing["files"][name] = listing["files"]["a"]
    (folder / LIST_FILE).write_text(json.dumps(listing))
    write_export(folder, SECOND)
    assert (tmp_path / "outside").exists()
    assert not (folder / "a").exists()
