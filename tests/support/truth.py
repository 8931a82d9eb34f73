"""What a capture should show, worked out from the simulator's truth."""
from collections import Counter


def verdicts(truth):
    """By each transfer's name: its delivery, and who has not confirmed."""
    reached = {(item.get("subject"), item["to"]) for item in truth["deliveries"]}
    notified = any(item["sender"] == "" for item in truth["transfers"])
    found = {}
    for item in truth["transfers"]:
        missing = sorted(node["id"] for node in item["destinations"] if not node["acknowledged"])
        state = "partial" if len(missing) < len(item["destinations"]) else "unconfirmed"
        # In the scenarios that have notifications, every recipient who gets nothing is reported on.
        bounced = notified and any((item["subject"], to) not in reached for to in item["recipients"])
        found[item["source_id"], item["message_id"]] = (
            "bounced" if bounced else state if missing else "confirmed", missing)
    return found


def by_receiver(truth):
    """By each receiver's ID: its mails, and how many of them it confirmed."""
    nodes = [node for item in truth["transfers"] for node in item["destinations"]]
    confirmed = Counter(node["id"] for node in nodes if node["acknowledged"])
    return {key: (count, confirmed[key]) for key, count in Counter(node["id"] for node in nodes).items()}
