"""What the files in deploy/ would start and ask, read into one shape."""

import json
import re
import shlex
import subprocess
from dataclasses import dataclass

import yaml

from tests.needs import ROOT

DEPLOY = ROOT / "deploy"
WORKERS = ("ingest", "metrics", "layout", "viewer")


@dataclass
class Worker:
    arguments: list[str]
    env: dict[str, str]
    files: dict[str, str]  # each path that it is given, and the name of the secret that is there

    def env_with(self, secrets):
        """Its variables, with each secret that it is given found in this folder."""
        return {
            name: str(secrets / self.files[value]) if name.endswith("_FILE") else value
            for name, value in self.env.items()
        }


def make_secrets(folder):
    subprocess.run([DEPLOY / "make-secrets", folder], check=True)
    return folder


def read_yaml(relative):
    return yaml.safe_load((DEPLOY / relative).read_text())


def read_env(relative):
    return dict(re.findall(r"^(\w+)=(.*)", (DEPLOY / relative).read_text(), re.MULTILINE))


def image_env():
    text = (DEPLOY / "Dockerfile").read_text().replace("\\\n", "")
    return dict(pair.split("=") for pair in re.search(r"^ENV (.*)", text, re.MULTILINE)[1].split())


def compose():
    """With the variables of example.env put in. None of those is empty."""
    env = read_env("example.env")
    text = re.sub(
        r"\$\{(\w+):([?+-])(.*?)\}",
        lambda match: match[3] if env[match[1]] and match[2] == "+" else env[match[1]],
        (DEPLOY / "compose.yaml").read_text(),
    )
    return yaml.safe_load(text)


def in_compose(worker):
    service = compose()["services"][worker]
    return Worker(
        service["command"],
        image_env() | read_env("example.env") | service["environment"],
        {f"/run/secrets/{name}": name for name in service["secrets"]},
    )


def in_systemd(worker):
    paths = "footfall@.service", f"footfall@{worker}.service.d/footfall.conf"
    text = "".join((DEPLOY / "systemd" / path).read_text() for path in paths).replace("%i", worker)

    def values(key):
        return re.findall(rf"^{key}=(.*)", text, re.MULTILINE)

    env = dict(pair.split("=", 1) for line in values("Environment") for pair in shlex.split(line))
    env["FOOTFALL_CONFIG"] = env["FOOTFALL_CONFIG"].replace("/etc/footfall", f"{DEPLOY}/systemd")
    _, *arguments = re.sub(r"\$(\w+)", lambda name: env[name[1]], values("ExecStart")[-1]).split()
    credentials = (line.split(":") for line in values("LoadCredential"))
    files = {
        f"%d/{name}": path.removeprefix("/etc/footfall/secrets/") for name, path in credentials
    }
    return Worker(arguments, env, files)


def manifests():
    names = read_yaml("kubernetes/kustomization.yaml")["resources"]
    texts = ((DEPLOY / "kubernetes" / name).read_text() for name in names)
    return [manifest for text in texts for manifest in yaml.safe_load_all(text)]


def workload(worker):
    kinds = "Deployment", "StatefulSet"
    named = {m["metadata"]["name"]: m["spec"] for m in manifests() if m["kind"] in kinds}
    return named[f"footfall-{worker}"]


def in_kubernetes(worker):
    pod = workload(worker)["template"]["spec"]
    (container,) = pod["containers"]
    own = {variable["name"]: variable["value"] for variable in container["env"]}
    mounts = {mount["name"]: mount["mountPath"] for mount in container["volumeMounts"]}
    files = {
        f"{mounts[volume['name']]}/{item['path']}": item["key"]
        for volume in pod["volumes"]
        for item in volume.get("secret", {}).get("items", ())
    }
    return Worker(container["args"], image_env() | read_env("kubernetes/footfall.env") | own, files)


PLATFORMS = {"compose": in_compose, "systemd": in_systemd, "kubernetes": in_kubernetes}


def alerts():
    groups = read_yaml("prometheus/alerts.yml")["groups"]
    return {rule["alert"]: rule for group in groups for rule in group["rules"]}


def dashboard():
    return json.loads((DEPLOY / "grafana/dashboards/footfall.json").read_text())


def panel_queries():
    return [(p["title"], query) for p in dashboard()["panels"] for query in p.get("targets", ())]
