"""The cluster's compose file and Kubernetes manifests, as far as they run with no engine."""

import re
import shutil
import subprocess

import yaml
from kubernetes import client

from live_server import BIN, EXAMPLES, PATIENCE, ROOT, run_server_task

FOLDER = ROOT / "deploy/cluster"


def check_fields(value, kind):
    """Against the API's own classes, which would pass over a misspelt field."""
    if kind.startswith("list["):
        for item in value:
            check_fields(item, kind[5:-1])
    elif model := getattr(client, kind, None):
        kinds = {key: model.openapi_types[name] for name, key in model.attribute_map.items()}
        assert set(value) <= set(kinds), kind
        for key, part in value.items():
            check_fields(part, kinds[key])
    elif kind != "object":
        assert kind.startswith(type(value).__name__), (value, kind)


def test_the_manifests_build_and_have_only_fields_and_variables_that_exist():
    text = subprocess.check_output(["kubectl", "kustomize", FOLDER], text=True)
    resources = list(yaml.safe_load_all(text))
    assert len(resources) == 9
    for resource in resources:
        check_fields(resource, "V1" + resource["kind"])
    known = set(re.findall(r"FLEETTWIN_\w+", run_server_task("--help").stdout))
    assert set(re.findall(r"FLEETTWIN_\w+", text)) < known
    assert set(re.findall(r"NATS_\w+", text)) == set(
        re.findall(r"NATS_\w+", (FOLDER / "nats.conf").read_text()))


def test_the_services_of_the_compose_file_work_together_as_processes(tmp_path):
    """Each host name becomes a loopback address, and each volume a folder."""
    services = yaml.safe_load((FOLDER / "compose.yaml").read_text())["services"]
    hosts = {name: f"127.0.7.{number}" for number, name in enumerate(services, 1)}
    (tmp_path / "hosts").write_text("127.0.0.1 localhost\n" + "".join(
        f"{address} {name}\n" for name, address in hosts.items()))
    shutil.copy(ROOT / "deploy/first-start.sh", tmp_path / "fleettwin-first-start")
    in_image = {"FLEETTWIN_DATA": "/data", "FLEETTWIN_LISTEN": "0.0.0.0:7461",
                "FLEETTWIN_HTTP": "0.0.0.0:7462"}
    with_hosts = ["unshare", "--mount", "sh", "-c", 'mount --bind "$0" /etc/hosts && exec "$@"',
                  tmp_path / "hosts"]
    processes = {}

    def start(name):
        def here(text):
            text = re.sub(r"(/tmp)?/data", str(tmp_path / name), text)
            text = text.replace("/var/lib/fleettwin-secrets", str(tmp_path / "secrets"))
            return re.sub(r"0\.0\.0\.0|127\.0\.0\.1", hosts[name],
                          text.replace("/etc/nats", str(FOLDER)))

        variables = {**in_image, **services[name].get("environment", {})}
        processes[name] = subprocess.Popen(
            [*with_hosts, *map(here, services[name].get("command", ["fleettwin-server"]))],
            env={"PATH": f"{tmp_path}:{BIN}:/usr/sbin:/usr/bin",
                 **{key: here(value) for key, value in variables.items()}})

    def cli(servers, *arguments):
        return subprocess.check_output(
            [*with_hosts, BIN / "fleettwin", "--server", servers, "--retry", "30", "--ca",
             tmp_path / "secrets/server.crt", "--token-file", tmp_path / "secrets/owner.token",
             *arguments], text=True, timeout=PATIENCE)

    try:
        for name in services:
            start(name)
            if name in ("nats-keys", "first-start"):
                assert processes[name].wait(PATIENCE) == 0
        cli("fleettwin-1:7461", "fleet", "apply", EXAMPLES / "fleet.toml")
        for name in ("fleettwin-1", "nats-1"):
            processes[name].kill()
        both = "fleettwin-1:7461,fleettwin-2:7461"
        assert "240 flights added" in cli(both, "import", "loads", EXAMPLES / "loads.csv",
                                          "--fleet", "demo")
    finally:
        for process in processes.values():
            process.kill()
            process.wait()
