"""What goes beside the server: a real Prometheus, the Grafana queries and the C++ package."""

import http.client
import json
import re
import shutil
import subprocess
from urllib.parse import urlencode

from live_server import BIN, EXAMPLES, ROOT, eventually, first_start, free_address


def ask(address, path, **query):
    try:
        link = http.client.HTTPConnection(address, timeout=10)
        link.request("GET", f"/api/v1/{path}?{urlencode(query)}")
        return json.load(link.getresponse())["data"]
    except (OSError, ValueError):  # It is still starting.
        return {}


def test_promtool_accepts_the_alert_rules_and_each_fires_when_it_should():
    for task, file in (("check", "deploy/prometheus/alerts.yml"),
                       ("test", "tests/fixtures/alerts_test.yml")):
        subprocess.run(["promtool", task, "rules", ROOT / file], check=True)


def test_prometheus_scrapes_with_the_shipped_settings(start_server, tmp_path):
    keys = tmp_path / "secrets"
    first_start(keys, tmp_path / "data")
    server = start_server("--tls-cert", keys / "server.crt", "--tls-key", keys / "server.key",
                          data=tmp_path / "data")
    settings = shutil.copytree(ROOT / "deploy/prometheus", tmp_path / "etc") / "prometheus.yml"
    settings.write_text(settings.read_text().replace("/var/lib/fleettwin-secrets", str(keys))
                        .replace("fleettwin:7462", server.http).replace("15s", "1s"))
    owner = ["--ca", keys / "server.crt", "--token-file", keys / "owner.token"]
    server.run(*owner, "fleet", "apply", EXAMPLES / "fleet.toml")
    address = free_address()
    prometheus = subprocess.Popen(["prometheus", f"--config.file={settings}", "--log.level=warn",
                                   f"--storage.tsdb.path={tmp_path}/metrics",
                                   f"--web.listen-address={address}"])

    def values(expression):
        result = ask(address, "query", query=expression).get("result", [])
        return [series["value"][1] for series in result]

    try:
        assert eventually(lambda: values("fleettwin_facts_total")) == ["7"]
        panels = json.loads((ROOT / "deploy/grafana/fleettwin.json").read_text())["panels"]
        for target in (target for panel in panels for target in panel["targets"]):
            assert eventually(lambda: values(target["expr"].replace("$instance", ".*")))
        rules = ask(address, "rules")["groups"][0]["rules"]
        for metric in re.findall(r"fleettwin_\w+", " ".join(rule["query"] for rule in rules)):
            assert values(metric), metric
        server.stop()
        assert eventually(lambda: values('ALERTS{alertname="FleettwinDown"}'))
    finally:
        prometheus.terminate()
        prometheus.wait()


def test_a_program_builds_against_the_installed_client(demo, tmp_path):
    shutil.copy(EXAMPLES / "gateway.cpp", tmp_path)
    (tmp_path / "CMakeLists.txt").write_text("""
        cmake_minimum_required(VERSION 3.25)
        project(gateway CXX)
        find_package(fleettwin 0.1 REQUIRED)
        add_executable(gateway gateway.cpp)
        target_link_libraries(gateway fleettwin::client)""")
    for arguments in (["--install", BIN.parent, "--prefix", tmp_path / "installed"],
                      ["-S", ".", "-B", "build", f"-DCMAKE_PREFIX_PATH={tmp_path}/installed"],
                      ["--build", "build"]):
        subprocess.run(["cmake", *arguments], check=True, cwd=tmp_path)
    assert subprocess.check_output([tmp_path / "build/gateway", demo.grpc, "demo", "41"],
                                   text=True).startswith("6 simulated flights")
