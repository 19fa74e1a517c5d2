"""Writes and reads topics with Confluent's Python client: confluent.py COMMAND BROKERS REGISTRY TOPIC."""

import json
import sys
import time
import uuid
from datetime import date, datetime, timezone
from decimal import Decimal

from confluent_kafka import OFFSET_BEGINNING, Consumer, Producer, TopicPartition
from confluent_kafka.schema_registry import Schema, SchemaReference, SchemaRegistryClient, header_schema_id_serializer
from confluent_kafka.schema_registry.avro import AvroDeserializer, AvroSerializer
from confluent_kafka.schema_registry.json_schema import JSONSerializer
from confluent_kafka.serialization import MessageField, SerializationContext
from google.protobuf.wrappers_pb2 import StringValue
from protobuf_samples import samples

command, brokers, registry_url, topic = sys.argv[1:]
registry = SchemaRegistryClient({"url": registry_url, "timeout": 60})

# Apicurio has no API for looking up a subject by association.
BY_TOPIC = {"subject.name.strategy.type": "TOPIC"}
NANOSECONDS = 1_700_000_000_123_456_789


def record(name, **fields):
    return {"type": "record", "name": name, "fields": [{"name": key, "type": value} for key, value in fields.items()]}


def list_of(items):
    return {"type": "array", "items": items}


def logical(under, name, **attributes):
    return {"type": under, "logicalType": name, **attributes}


def avro(schema, references=(), **conf):
    return AvroSerializer(registry, Schema(json.dumps(schema), "AVRO", list(references)), conf={**BY_TOPIC, **conf})


def send(messages, **settings):
    """Each message is a key, a value and a list of headers."""
    failures = []
    producer = Producer({"bootstrap.servers": brokers, "linger.ms": 1000, **settings})
    for key, value, headers in messages:
        producer.produce(topic, value, key, headers=headers, on_delivery=lambda error, _: failures.append(error))
    if producer.flush(120) or any(failures):
        sys.exit(f"not delivered: {failures}")


def value_message(serialize, value):
    headers = [("trace", b"abc")]
    return None, serialize(value, SerializationContext(topic, MessageField.VALUE, headers)), headers


def write_compressed():
    for codec, lines in json.load(sys.stdin).items():
        send([(None, line, []) for line in lines], **{"compression.type": codec})


def write_evolving():
    """One topic whose schema changes five times. The id is site.zip, the weight site.rent.amount."""
    money = record("example.Money", amount=logical("bytes", "decimal", precision=12, scale=2), currency="string")
    registry.register_schema(f"{topic}-money", Schema(json.dumps(money), "AVRO"))
    uses_money = [SchemaReference("example.Money", f"{topic}-money", 1)]
    plain_rent = record("Rent", amount="double")

    first = record("example.Offer", site=record("Site", zip="string", rent=plain_rent), serves=list_of("string"))
    second = record(
        "example.Offer",
        seen=logical("long", "timestamp-nanos"),
        opened=["null", logical("int", "date")],
        changed=logical("long", "timestamp-micros"),
        tags={"type": "map", "values": ["null", "long", "string"]},
        site=["null", record("Site", zip=["null", "long", "string"], rent=["null", "example.Money"])],
        serves=["null", list_of(["null", "long"])],
    )
    third = record(
        "example.Offer",
        site=record("Site", zip=logical("string", "uuid"), rent=record("Rent", amount="int")),
        serves=list_of({"type": "enum", "name": "Coast", "symbols": ["EAST", "WEST"]}),
    )
    extras = {"seen": NANOSECONDS, "opened": date(2024, 1, 31), "changed": datetime.now(timezone.utc), "tags": {"a": -1}}
    json_schema = json.dumps({"$schema": "http://json-schema.org/draft-07/schema#", "title": "Offer", "type": "object"})
    as_json = JSONSerializer(json_schema, registry, conf={"subject.name.strategy": lambda *_: f"{topic}-json"})
    with_guid = avro(first, **{"schema.id.serializer": header_schema_id_serializer})

    def offer(zip_code, amount, serves):
        return {"site": {"zip": zip_code, "rent": {"amount": amount, "currency": "EUR"}}, "serves": serves}

    protobuf = Schema('syntax = "proto3";\nmessage Offer { string zip = 1; }', "PROTOBUF")
    protobuf_frame = b"\0" + registry.register_schema(f"{topic}-protobuf", protobuf).to_bytes(4, "big") + b"\0"
    protobuf_bytes = StringValue(value="10001").SerializeToString()

    messages = [
        value_message(avro(first), offer("00501", 1.5, ["café"])),
        value_message(avro(second, uses_money), {**extras, **offer(NANOSECONDS, Decimal("2.25"), [2**63 - 1, 2**63 - 2])}),
        value_message(avro(second, uses_money), {**extras, **offer(None, Decimal(1), [1])}),
        (None, protobuf_frame + protobuf_bytes, []),
        (None, protobuf_bytes, []),
        value_message(avro(third), offer(uuid.UUID(int=7), 4, ["WEST"])),
        value_message(as_json, offer("framed-json", 8, ["j"])),
        (None, json.dumps(offer("plain-json", 16, ["é"])).encode("utf-8-sig"), []),
        value_message(with_guid, offer("guid", 32, ["g"])),
    ]
    send(messages, **{"compression.type": "zstd"})


def write_keyed():
    value = avro(record("example.Basket", items=list_of("int")))
    context = SerializationContext(topic, MessageField.KEY)
    keys = [
        "plain é".encode(),
        avro(record("example.Key", shop="int", id="long"))({"shop": 1, "id": NANOSECONDS}, context),
        avro({"type": "string"}, **{"subject.name.strategy": lambda *_: f"{topic}-text"})("00501", context),
        None,
    ]
    send([(key, *value_message(value, {"items": [item]})[1:]) for item, key in enumerate(keys)])


def write_protobuf():
    messages = samples(registry, topic)
    send([messages[name] for name in json.load(sys.stdin)])


def read_solution():
    """Prints the first solution that is met."""
    consumer = Consumer({"bootstrap.servers": brokers, "group.id": f"{topic}-reader", "enable.auto.commit": False})
    partitions = consumer.list_topics(topic, timeout=60).topics[topic].partitions
    consumer.assign([TopicPartition(topic, partition, OFFSET_BEGINNING) for partition in partitions])
    deserialize = AvroDeserializer(registry, conf=BY_TOPIC)
    deadline = time.monotonic() + 120
    while time.monotonic() < deadline:
        message = consumer.poll(1)
        solution = message and deserialize(message.value(), SerializationContext(topic, MessageField.VALUE))
        if solution and solution["status"] == "met":
            print(json.dumps({**solution, "key": message.key().decode()}, default=str))
            return consumer.close()
    sys.exit("no solution was met")


{run.__name__: run for run in (write_compressed, write_evolving, write_keyed, write_protobuf, read_solution)}[command]()
