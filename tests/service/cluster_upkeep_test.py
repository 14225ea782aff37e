"""A cluster's journal: moving it, losing it, its stored form, and the way to it."""

import base64
import json
import re
import shutil
import signal

import pytest

from cluster_facts import FINDING, definition, flight, refusal
from fleettwin import StaleAnswer
from live_server import PATIENCE, ROOT, eventually, first_start, run_server_task
from nats_cluster import Cable
from wire import field

FIXTURES = ROOT / "tests/fixtures"
FORMAT = int(re.search(r"kStreamFormat = (\d+)",
                       (ROOT / "server/cluster/entry_log.cpp").read_text())[1])


def failure_to_start(data, *flags):
    outcome = run_server_task("--data", data, "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0",
                              *flags)
    assert outcome.returncode == 1
    return outcome.stderr


@pytest.mark.parametrize("is_regrown", [False, True])
def test_a_journal_that_has_lost_facts_is_noticed_and_can_be_refilled(nats, start_server, tmp_path,
                                                                      is_regrown):
    node = nats.nodes[0]
    server = start_server(*nats.flags())
    server.load_example()
    node.process.terminate()
    node.process.wait(PATIENCE)
    shutil.copytree(node.folder, tmp_path / "earlier")
    node.start()
    server.client().fleet("demo").record_inspections([FINDING])
    eventually(lambda: server.metric("fleettwin_cut_off") == 0)
    expected = server.answers()
    server.process.send_signal(signal.SIGSTOP)
    try:
        node.kill()
        shutil.rmtree(node.folder)
        (tmp_path / "earlier").rename(node.folder)
        node.start()
        if is_regrown:
            fleet = start_server(*nats.flags()).client().fleet("demo")
            for number in range(41, 51):
                fleet.send_flights([flight("A2", number)])
    finally:
        server.process.send_signal(signal.SIGCONT)

    fleet = server.client(retry_for=0).fleet("demo")
    eventually(lambda: "lost facts" in str(refusal(lambda: fleet.add_tails("B1"))))
    with pytest.warns(StaleAnswer):
        assert fleet.remaining_life("A1").stale
    server.stop()
    assert "has lost facts" in failure_to_start(server.data, *nats.flags())

    rescue = ["--data", tmp_path / "rescue"]
    anew = [*nats.flags(), "--journal-name", "anew"]
    for task in (["--data", server.data, "backup", tmp_path / "copy"],
                 [*rescue, "restore", tmp_path / "copy"], [*rescue, *anew, "to-cluster"]):
        assert run_server_task(*task).returncode == 0
    assert start_server(*anew).answers() == expected


def test_a_database_moves_into_a_cluster_and_back(nats, demo, start_server, tmp_path):
    def state(server):
        return server.run("export", "--fleet", "demo"), server.answers(), server.run("audit")

    demo.client().fleet("demo").record_inspections([FINDING])
    demo.client().apply_fleet(definition(demo, "gone"))
    demo.client().call("DeleteFleet", name="fleets/gone")
    before = state(demo)
    move = ["--data", demo.data, *nats.flags()]
    assert "another server has it" in run_server_task(*move, "to-cluster").stderr
    demo.stop()
    assert "to-cluster" in failure_to_start(demo.data, *nats.flags())
    # The second time, it is as if it had been stopped just before its end.
    for report in ("Moved 248 facts of 1 fleet", "was not empty"):
        assert report in run_server_task(*move, "to-cluster").stdout
        assert "from-cluster" in failure_to_start(demo.data)
        (demo.data / "replica.db").unlink()
        (demo.data / "journal-before-cluster.db").rename(demo.data / "journal.db")
    shutil.copytree(demo.data, tmp_path / "fork")
    assert run_server_task(*move, "to-cluster").returncode == 0

    nodes = [start_server(*nats.flags(), data=demo.data), start_server(*nats.flags())]
    assert state(nodes[0]) == state(nodes[1]) == before
    assert nodes[0].metric("fleettwin_diagnosis_steps_total") == 0
    nodes[0].stop()
    nodes[1].client().fleet("demo").send_flights([flight("A2", 41)])
    assert run_server_task(*move, "from-cluster").returncode == 0
    assert state(start_server(data=demo.data)) == state(nodes[1]) != before

    fork = start_server(data=tmp_path / "fork")
    fork.client().fleet("demo").send_flights([flight("A3", 41)])
    forked = state(fork)
    fork.stop()
    assert "has other facts" in run_server_task("--data", fork.data, *nats.flags(),
                                                "to-cluster").stderr
    fork.start()
    assert state(fork) == forked


def test_an_empty_journal_moves_in_and_harms_nothing(nats, server, start_server):
    server.stop()
    assert run_server_task("--data", server.data, *nats.flags(), "to-cluster").returncode == 0
    start_server(*nats.flags(), data=server.data).load_example()
    assert start_server(*nats.flags()).client().fleets() == ["demo"]


@pytest.mark.parametrize("has_grown", [False, True])
def test_a_move_keeps_the_streams_that_it_finds(nats, demo, start_server, tmp_path, has_grown):
    """Without the first stream, they are what an interrupted move leaves, or what a loss does."""
    expected = demo.answers()
    demo.stop()
    shutil.copytree(demo.data, tmp_path / "again")
    assert run_server_task("--data", demo.data, *nats.flags(), "to-cluster").returncode == 0
    if has_grown:
        node = start_server(*nats.flags())
        node.client().fleet("demo").record_inspections([FINDING])
        node.stop()
    nats.nodes[0].request("$JS.API.STREAM.DELETE.fleettwin_0", b"")
    outcome = run_server_task("--data", tmp_path / "again", *nats.flags(), "to-cluster")
    if has_grown:
        assert "has other facts" in outcome.stderr
    else:
        assert start_server(*nats.flags()).answers() == expected


def test_a_fleet_that_cannot_be_read_is_reported_and_its_stream_left_alone(nats, start_server):
    other = start_server(*nats.flags())
    server = start_server(*nats.flags())
    node = nats.nodes[0]

    def stream():
        return next(each for each in node.streams() if each["name"] != "fleettwin_0")

    server.process.send_signal(signal.SIGSTOP)
    try:
        other.load_example()
        other.stop()
        node.request(stream()["config"]["subjects"][0], field(1, 99))
    finally:
        server.process.send_signal(signal.SIGCONT)
    eventually(lambda: "has format 99" in server.log.read_text())
    assert server.metric("fleettwin_cut_off") == 1
    messages = stream()["state"]["messages"]
    assert refusal(server.client(retry_for=0.5).fleet("demo").tails).code == "UNAVAILABLE"
    assert stream()["state"]["messages"] == messages


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_streams_of_each_format_open_whole(nats, start_server, tmp_path, version):
    """Each fixture has every message that `to-cluster` made of the journal of the next number."""
    node = nats.nodes[0]
    for stream in json.loads((FIXTURES / f"streams-{version}.json").read_text()):
        node.request(f"$JS.API.STREAM.CREATE.{stream['name']}", json.dumps(
            {"name": stream["name"], "subjects": [stream["subject"]]}).encode())
        for message in stream["messages"]:
            assert "error" not in node.request(stream["subject"], base64.b64decode(message))
    (tmp_path / "lone").mkdir()
    shutil.copy(FIXTURES / f"journal-{version + 1}.db", tmp_path / "lone/journal.db")
    shared, lone = start_server(*nats.flags()), start_server(data=tmp_path / "lone")
    assert shared.client().fleets() == lone.client().fleets()
    for fleet in lone.client().fleets():
        assert shared.run("export", "--fleet", fleet) == lone.run("export", "--fleet", fleet)
    assert shared.client().fleet("demo").send_flights([flight("A1", 41)]).added == 1


def test_every_kind_of_fact_reaches_the_other_servers(nats, start_server):
    writer, reader, lone = (start_server(*flags) for flags in (nats.flags(), nats.flags(), ()))
    for server in (writer, lone):
        server.fill(3)
    assert reader.run("export", "--fleet", "used") == writer.run("export", "--fleet", "used")
    assert reader.answers("used") == lone.answers("used")


@pytest.mark.parametrize("rule, secret", [('user: twin, password: "s3:cret"', "twin:s3:cret"),
                                          ('token: "s3cret"', "s3cret")])
def test_nats_is_reached_with_tls_and_credentials(start_nats, start_server, tmp_path, request, rule,
                                                  secret):
    keys, strangers = tmp_path / "keys", tmp_path / "strangers"
    for folder in (keys, strangers):
        first_start(folder, tmp_path / f"{folder.name}-data")
    certificate, key = keys / "server.crt", keys / "server.key"
    nats = start_nats(settings=f"""authorization {{ {rule} }}
        tls {{ cert_file: "{certificate}", key_file: "{key}", ca_file: "{certificate}",
               verify: true, timeout: 20 }}""")
    (tmp_path / "right").write_text(secret + "\n")
    (tmp_path / "wrong").write_text(secret + "x")

    misnamed = Cable(nats.nodes[0].address, "127.0.0.2")
    request.addfinalizer(misnamed.close)

    def flags(*addresses, authority=certificate, credentials="right"):
        return [*nats.flags(*addresses), "--journal-ca", authority, "--journal-cert", certificate,
                "--journal-key", key, "--journal-credentials", tmp_path / credentials]

    server = start_server(*flags(), "--log-level", "debug")
    server.load_example()
    spare = tmp_path / "spare"
    errors = [failure_to_start(spare, *flags(credentials="wrong")),
              failure_to_start(spare, *flags(authority=strangers / "server.crt")),
              failure_to_start(spare, *flags(misnamed.address)),
              failure_to_start(spare, "--journal", f"nats://{secret}@127.0.0.1:1")]
    for error, cause in zip(errors, ("Authorization", "SSL", "SSL", "--journal-credentials")):
        assert cause in error
    assert "cret" not in "".join(errors).replace("secret", "") + server.log.read_text()


def test_settings_that_cannot_work_are_refused(nats, tmp_path):
    url = f"nats://{nats.nodes[0].address}"
    for flags, cause in [(["--journal", nats.nodes[0].address], "nats://HOST:PORT"),
                         (["--journal", "nats://localhost"], "HOST:PORT"),
                         (["--journal", url, "--journal-name", "a.b"], "letters, digits"),
                         (["--journal", url], "--journal-replicas")]:
        assert cause in failure_to_start(tmp_path / "data", *flags)
    assert "requires --journal" in run_server_task("--fleets", "demo").stderr
