import re
import zipfile

from conftest import ROOT

STORED = sorted((ROOT / "tests" / "documents").glob("*.FCStd"))


def test_the_stored_documents_name_no_folder():
    assert STORED
    for stored in STORED:
        with zipfile.ZipFile(stored) as archive:
            for name in archive.namelist():
                assert not re.search(
                    rb"/(tmp|home|root|usr|work|Users)/|[A-Z]:\\\w+\\", archive.read(name)
                ), name
