"""A client of a ComoMab server on Python's standard library alone: python3 client.py URL. The key is in COMOMAB_API_KEY."""
import http.client, json, os, random, sys, time, urllib.error, urllib.request, uuid


class Refused(Exception):
    """The server will never take this request. The argument is its problem, with a `code` and a `detail`."""


class Away(Exception):
    """No answer came in time. The request may have been carried out, and is safe to repeat."""


def send(url, body=None, patience=10.0):
    """Repeats a request until it is answered. That is harmless for a report, and for a decision that has a key."""
    headers = {"Authorization": f"Bearer {key.strip()}"} if (key := os.environ.get("COMOMAB_API_KEY")) else {}
    request = urllib.request.Request(url, None if body is None else json.dumps(body).encode(), headers)
    deadline, pause = time.monotonic() + patience, 0.02
    while (left := deadline - time.monotonic()) > 0:
        try:
            with urllib.request.urlopen(request, timeout=left) as reply:
                return json.load(reply)
        except urllib.error.HTTPError as error:
            if error.code not in (429, 502, 503, 504):
                raise Refused(json.load(error)) from None
        except (OSError, http.client.HTTPException):
            pass
        time.sleep(max(0, min(random.uniform(0, pause), deadline - time.monotonic())))
        pause = min(2 * pause, 1)
    raise Away(url)


def decide(run, fallback, patience=0.5):
    """The arms to use, and the key to report under. The key is None if the fallback stands in."""
    key = uuid.uuid4().hex
    try:
        return send(f"{run}/decisions", {"key": key}, patience)["arms"], key
    except Away:
        return fallback, None


def main(server):
    rates = {"news": 0.1, "video": 0.5, "map": 0.2}
    send(f"{server}/runs", {"id": "python", "seed": 1, "policy": "como-bayes", "scenario": {
        "objectives": [{"name": "click"}], "arms": list(rates), "actions": {"kind": "choose", "count": 1}}})
    run, visitors = f"{server}/runs/python", random.Random(1)
    for _ in range(200):
        arms, key = decide(run, fallback=["news"], patience=5)
        clicked = visitors.random() < rates[arms[0]]
        if key:
            send(f"{run}/observations", {"key": key, "rewards": {arms[0]: [int(clicked)]}})
    print("Best:", send(f"{run}/recommendation")["points"][0]["arms"][0])


if __name__ == "__main__":
    main(sys.argv[1].rstrip("/"))
