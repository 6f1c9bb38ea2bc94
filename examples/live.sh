#!/usr/bin/env bash
# A live run over HTTP. Start `comomab serve`, and then run: examples/live.sh [URL]
set -euo pipefail
url="${1:-http://127.0.0.1:8080}"
id="mirrors-$(date +%s)-$$"
run="/runs/$id"

# call METHOD PATH [BODY]. The header matters only to a server with a key, and comes from a file so that ps hides it.
call() {
  curl --silent --show-error --fail-with-body --request "$1" "$url$2" --data "${3:-}" \
    --header 'Content-Type: application/json' --header @<(echo "Authorization: Bearer ${COMOMAB_API_KEY:-none}")
  echo
}

# decide BODY prints the one arm of the decision.
decide() { call POST "$run/decisions" "$1" | sed -E 's/.*"arms":\["([a-z]+)"\].*/\1/'; }

# Stands in for the real system: whether the download worked, and how many milliseconds it took.
download() {
  case "$1" in
    north) echo "[1, $((110 + RANDOM % 20))]" ;;
    east) echo "[$((RANDOM % 10 < 7)), $((30 + RANDOM % 20))]" ;;
    *) echo "[$((RANDOM % 10 < 5)), $((140 + RANDOM % 20))]" ;;
  esac
}

echo "== Start a run that picks one mirror"
call POST /runs '{
  "id": "'"$id"'",
  "policy": "como-bayes",
  "scenario": {
    "objectives": [{"name": "success"}, {"name": "latency", "goal": "min", "range": [0, 200], "unit": "ms"}],
    "arms": ["north", "east", "west"],
    "actions": {"kind": "choose", "count": 1},
    "feedback": {"wait": "10m"}
  }
}'

echo "== Decide and report, 20 times. A key names each decision, and makes a retry safe"
for number in $(seq 20); do
  key="download-$number"
  arm="$(decide '{"key": "'"$key"'"}')"
  reward="$(download "$arm")"
  echo -n "$arm $reward "
  call POST "$run/observations" '{"key": "'"$key"'", "rewards": {"'"$arm"'": '"$reward"'}}'
done

echo "== Leave out two mirrors this once, and report one objective at a time"
call POST "$run/decisions" '{"without": ["east", "west"]}'
call POST "$run/observations" '{"round": 21, "rewards": {"north": [null, 118]}}'
call POST "$run/observations" '{"round": 21, "rewards": {"north": [1, null]}}'

echo "== A report that contradicts an earlier one is refused"
call POST "$run/observations" '{"round": 21, "rewards": {"north": [0, null]}}' || echo "Refused, as it should be."

echo "== Cancel a decision that was never carried out"
call POST "$run/decisions"
call DELETE "$run/decisions/22"

echo "== Change the arms, and say what matters most"
call POST "$run/arms" '{"add": ["south"], "disable": ["west"]}'
call PUT "$run/preference" '{"weights": {"success": 3, "latency": 1}}'

echo "== Why round 20 chose as it did, what to settle on, and the first events"
call GET "$run/decisions/20?whyNot=west"
call GET "$run/recommendation"
call GET "$run/events?limit=3"

echo "== See it at $url/#$run, and check it with: comomab verify $id"
