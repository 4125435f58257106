import hashlib
import shutil
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest
from helpers import copy_of_pcarb, snakemake

from pcarb import InputError
from pcarb.formats.public_instances.catalog import CatalogEntry
from pcarb.formats.public_instances.files import download

BODY = b"0 7\n-1 0" + b"\n" * 5000


@pytest.fixture
def serve(monkeypatch):
    """A loopback server that gives the listed answers in turn."""
    answers, done = [], threading.Event()
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr("pooch.core.time", SimpleNamespace(sleep=lambda seconds: None))

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            answer = answers.pop(0)
            if answer == "silence":
                done.wait(30)
                return
            self.send_response(503 if answer == "error" else 200)
            self.send_header("Content-Length", str(len(BODY)))
            self.end_headers()
            self.wfile.write({"truncated": BODY[:100], "wrong": BODY[::-1]}.get(answer, BODY))

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        url = f"http://127.0.0.1:{server.server_port}/x.sop"
        yield CatalogEntry("suite", "x", 2, False, hashlib.sha256(BODY).hexdigest(), url), answers
        done.set()
        server.shutdown()


@pytest.mark.parametrize("fault", ["error", "truncated", "wrong", "silence"])
@pytest.mark.slow
def test_a_passing_fault_is_retried_and_the_file_then_kept(serve, tmp_path, fault):
    entry, answers = serve
    answers += [fault, "good", "unasked"]
    for _ in range(2):
        download(entry, tmp_path / "x.sop", timeout=1)
    assert ((tmp_path / "x.sop").read_bytes(), answers) == (BODY, ["unasked"])


@pytest.mark.parametrize("fault", ["error", "truncated", "wrong"])
@pytest.mark.slow
def test_a_lasting_fault_leaves_no_file_and_says_how_to_name_a_folder(serve, tmp_path, fault):
    entry, answers = serve
    answers += [fault] * 3
    with pytest.raises(InputError, match="public_folder=FOLDER"):
        download(entry, tmp_path / "x.sop", retries=1)
    assert (list(tmp_path.iterdir()), len(answers)) == ([], 1)


@pytest.mark.slow
def test_the_workflow_downloads_a_missing_file_and_needs_it_only_once(serve, study):
    entry, answers = serve
    answers += ["error", "good"]
    environment = copy_of_pcarb(study / "copy")
    row = f"suite,x,2,false,{entry.checksum},{entry.url}"
    (study / "copy/instances/catalog.csv").write_text(f"header\n{row}\n")
    arguments = ("collect", "--config", "instances=public", "models=set", "relaxations=ip")
    snakemake(study, *arguments, env=environment)
    assert (study / "downloads/suite/x.sop").read_bytes() == BODY
    shutil.rmtree(study / "downloads")
    assert "Nothing to be done" in snakemake(study, *arguments, env=environment)
