from hullwright.files import staged


def test_a_staged_file_lies_in_a_folder_with_the_usual_rights(tmp_path):
    """On Windows, a file keeps the rights of the folder in which it was made."""
    (tmp_path / "usual").mkdir()
    with staged(tmp_path / "hull.stl") as scratch:
        scratch.touch()
        assert scratch.parent.stat().st_mode == (tmp_path / "usual").stat().st_mode
