"""Runs astropy's SAMP hub, and prints a line for each step that the test asks for on standard input."""

import os
import sys
import threading
import time
import urllib.request
import warnings
from io import BytesIO

warnings.simplefilter("ignore")

from astropy import log, samp
from astropy.io import votable

log.setLevel("ERROR")
samp.conf.use_internet = False


class Consent(samp.WebProfileDialog):
    def show_dialog(self, *details: object) -> None:
        self.consent()


def answer_dialogs(dialog: Consent) -> None:
    while True:
        dialog.handle_queue()
        time.sleep(0.02)


def load(key: str, sender: str, message: str, mtype: str, params: dict[str, str], extra: dict[str, str]) -> None:
    with urllib.request.urlopen(params["url"]) as response:
        table = votable.parse_single_table(BytesIO(response.read()))
    print(*table.array["PRODUCT.PRODUCT_ID"], flush=True)
    viewer.reply(message, {"samp.status": samp.SAMP_STATUS_OK, "samp.result": {}})


sys.stdin.readline()
dialog = Consent()
hub = samp.SAMPHubServer(addr="127.0.0.1", lockfile=sys.argv[1], web_profile=True, web_profile_dialog=dialog)
hub.start()
threading.Thread(target=answer_dialogs, args=[dialog], daemon=True).start()
print("the hub runs", flush=True)

sys.stdin.readline()
viewer = samp.SAMPIntegratedClient(name="Viewer", addr="127.0.0.1")
viewer.connect(hub=hub)
viewer.bind_receive_call("table.load.votable", load)
print("the viewer runs", flush=True)

sys.stdin.readline()
print(len(viewer.get_registered_clients()), "other client", flush=True)
os._exit(0)
