"""Declare a delivery, wait for its match, and save the Delivery Notice.

    JIAOGE_KEY=jgk_… python3 declare_and_fetch_notice.py 000100001535 c2505 W1 30

The key needs the scopes declare, see_deliveries and signed_in.
"""

import json
import os
import sys
import time
import uuid
from pathlib import Path
from typing import Any
from urllib.error import HTTPError
from urllib.request import Request, urlopen

API = os.environ.get("JIAOGE_URL", "http://127.0.0.1:8000") + "/api/v1/"
ENDED = ("rejected", "withdrawn", "lapsed", "unmatched")


def call(route: str, data: dict[str, Any] | None = None) -> Any:
    headers = {"Authorization": f"Bearer {os.environ['JIAOGE_KEY']}", "Content-Type": "application/json"}
    # Every try sends the same Idempotency-Key, so the declaration is made only once.
    headers["Idempotency-Key"] = str(uuid.uuid4())
    request = Request(API + route, json.dumps(data).encode() if data else None, headers)
    for _ in range(5):
        try:
            with urlopen(request, timeout=60) as answer:
                return (
                    json.load(answer)
                    if answer.headers["Content-Type"] == "application/json"
                    else answer.read()
                )
        except HTTPError as error:
            if error.code != 429 and error.code < 500:
                sys.exit(" ".join(one["message"] for one in json.load(error)["errors"]))
            time.sleep(int(error.headers.get("Retry-After", 2)))
        except OSError:
            time.sleep(2)
    sys.exit("The portal did not answer.")


def main(account: str, contract: str, place: str, lots: str) -> None:
    cursor = call("events/?cursor=latest")["cursor"]
    declared = call("declarations/", {"account": account, "contract": contract, "place": place, "lots": lots})
    print("Declared", declared["number"], flush=True)
    while True:
        feed = call(f"events/?cursor={cursor}")
        for event in feed["results"]:
            if event["subject"] == declared["number"] and event["record"]:
                print(event["record"]["text"], flush=True)
            if event["subject"] == declared["number"] and event["state"] in ENDED:
                sys.exit("The declaration ended with no match.")
            if (document := event["document"]) and document["kind"] == "delivery_notice":
                delivery = call(f"deliveries/{event['subject']}/")
                if all(delivery[name] == declared[name] for name in ("contract", "place")) and (
                    delivery["seller"] == declared["account"]
                ):
                    Path(f"{delivery['number']}.pdf").write_bytes(
                        call(f"documents/{document['number']}/pdf/")
                    )
                    print(f"Saved {delivery['number']}.pdf")
                    return
        cursor = feed["cursor"]
        time.sleep(0 if feed["more"] else 1)


if __name__ == "__main__":
    main(*sys.argv[1:])
