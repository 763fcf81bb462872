"""Headless Chromium, driven through the DevTools protocol on a pair of pipes."""

import json
import os
import select
import subprocess
import tempfile
from pathlib import Path
from typing import Any

PATIENCE = 300  # seconds for an answer
# The protocol wants its pipes as descriptors 3 and 4.
COMMAND = (
    "exec chromium --headless --no-sandbox --disable-gpu --no-first-run --disable-background-networking "
    '--disable-component-update --host-resolver-rules="MAP * ~NOTFOUND" --remote-debugging-pipe '
    '--window-size=500,200 --user-data-dir="$0" 3<&0 4>&1 </dev/null >/dev/null 2>&1'
)
COMPLAINTS = ("Runtime.exceptionThrown", "Runtime.consoleAPICalled", "Log.entryAdded")


class Browser:
    def __init__(self) -> None:
        self.profile = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self.process = subprocess.Popen(
            ["sh", "-c", COMMAND, self.profile.name], stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0
        )
        self.unread = b""
        self.serial = 0
        self.events: list[Any] = []
        self.session: dict[str, str] = {}
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.call(f"{domain}.enable")

    def close(self) -> None:
        """Chromium ends when its pipes do."""
        self.process.communicate(timeout=PATIENCE)
        self.profile.cleanup()

    def receive(self) -> Any:
        assert self.process.stdout
        while b"\0" not in self.unread:
            ready = select.select([self.process.stdout], [], [], PATIENCE)[0]
            data = os.read(self.process.stdout.fileno(), 1 << 20) if ready else b""
            if not data:
                raise RuntimeError("Chromium does not answer")
            self.unread += data
        text, self.unread = self.unread.split(b"\0", 1)
        self.events.append(json.loads(text))
        return self.events[-1]

    def call(self, method: str, **params: Any) -> Any:
        assert self.process.stdin
        self.serial += 1
        message = {"id": self.serial, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(message).encode() + b"\0")
        while (answer := self.receive()).get("id") != self.serial:
            pass
        if "error" in answer:
            raise RuntimeError(f"{method}: {answer['error']}")
        return answer["result"]

    def seen(self, *methods: str) -> list[Any]:
        """The parameters of such events since the page was opened."""
        return [event["params"] for event in self.events if event.get("method") in methods]

    def open(self, path: Path) -> None:
        self.events = []
        self.call("Page.navigate", url=path.as_uri())
        while not self.seen("Page.loadEventFired"):
            self.receive()

    def evaluate(self, expression: str) -> Any:
        answer = self.call("Runtime.evaluate", expression=expression, returnByValue=True, awaitPromise=True)
        if "exceptionDetails" in answer:
            raise RuntimeError(answer["exceptionDetails"])
        return answer["result"].get("value")

    def complaints(self) -> list[Any]:
        """Script errors, and whatever else reached the console."""
        return self.seen(*COMPLAINTS)

    def download(self, expression: str, folder: Path) -> Path:
        """The file that evaluating the expression saves."""
        self.call(
            "Browser.setDownloadBehavior", behavior="allow", downloadPath=str(folder), eventsEnabled=True
        )
        self.evaluate(expression)
        while not any(step["state"] != "inProgress" for step in self.seen("Browser.downloadProgress")):
            self.receive()
        return folder / self.seen("Browser.downloadWillBegin")[-1]["suggestedFilename"]
