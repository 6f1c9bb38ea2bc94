"""Usage: check_chain.py EXPORT.jsonl [RECEIPT_HASH ...]"""
import hashlib
import sys

path, *receipts = sys.argv[1:]
missing = set(receipts)
previous = bytes(32)
with open(path, "rb") as export:
    for position, line in enumerate(export):
        body, _, tail = line.rstrip(b"\r\n").rpartition(b',"hash":')
        previous = hashlib.sha256(previous + body).digest()
        if tail != b'"%s"}' % previous.hex().encode():
            sys.exit(f"bad hash at position {position}")
        missing.discard(previous.hex())
if missing:
    sys.exit(f"missing receipt {min(missing)}")
print("the chain holds; its head is", previous.hex())
