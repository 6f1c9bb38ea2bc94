import json, os, random, sys, time, urllib.request, uuid

def send(path, body=None):
    headers = {"Authorization": "Bearer " + os.environ.get("COMOMAB_API_KEY", "none")}
    request = urllib.request.Request(sys.argv[1] + path, body and json.dumps(body).encode(), headers)
    for attempt in range(8):
        try:
            with urllib.request.urlopen(request, timeout=10) as reply:
                return json.load(reply)
        except OSError as failure:
            # A failure without a status got no answer. Repeating is safe, since each decision has a key.
            if getattr(failure, "code", 503) not in (429, 502, 503, 504):
                raise RuntimeError(failure.read().decode()) from None
            time.sleep(random.uniform(0, 0.05 * 2**attempt))
    raise TimeoutError(path)

rates, visitors = {"news": 0.1, "video": 0.5, "map": 0.2}, random.Random(1)
scenario = {"objectives": [{"name": "click"}], "arms": list(rates), "actions": {"kind": "choose", "count": 1}}
send("/runs", {"id": "loop", "seed": 1, "policy": "como-bayes", "scenario": scenario})
for visit in range(200):
    decision = send("/runs/loop/decisions", {"key": uuid.uuid4().hex})
    tile = decision["arms"][0]
    clicked = visitors.random() < rates[tile]
    send("/runs/loop/observations", {"round": decision["round"], "rewards": {tile: [int(clicked)]}})
print("Best:", send("/runs/loop/recommendation")["points"][0]["arms"][0])
