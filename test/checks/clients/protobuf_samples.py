"""Writes the messages in protos/ with Confluent's ProtobufSerializer.

Run alone, it prints test/records/messages/protobuf/confluent.json: the bytes, and the schemas that it registered.
"""

import importlib
import json
import subprocess
import tempfile
from pathlib import Path

from confluent_kafka.schema_registry import SchemaRegistryClient, header_schema_id_serializer
from confluent_kafka.schema_registry.protobuf import ProtobufSerializer
from confluent_kafka.serialization import MessageField, SerializationContext
from google.protobuf import descriptor_pool, json_format, message_factory
from google.protobuf.descriptor_pb2 import FileDescriptorSet

PROTOS = Path(__file__).parent / "protos"
KNOWN_MODULES = [
    *(f"google.protobuf.{name}_pb2" for name in ("descriptor", "struct", "timestamp", "wrappers")),
    "google.type.dayofweek_pb2",
    "confluent_kafka.schema_registry.confluent.meta_pb2",
    "confluent_kafka.schema_registry.confluent.type.decimal_pb2",
]


def compile_protos():
    known = FileDescriptorSet()
    for module in KNOWN_MODULES:
        importlib.import_module(module).DESCRIPTOR.CopyToProto(known.file.add())
    with tempfile.TemporaryDirectory() as folder:
        given, compiled = Path(folder, "given"), Path(folder, "compiled")
        given.write_bytes(known.SerializeToString())
        names = ["money.proto", "lease.proto", "site.proto"]
        subprocess.run(["protoc", f"--descriptor_set_in={given}", f"-I{PROTOS}", f"-o{compiled}", *names], check=True)
        for file in FileDescriptorSet.FromString(compiled.read_bytes()).file:
            descriptor_pool.Default().Add(file)


def samples(registry, topic):
    """By name, a key, a value and a list of headers."""
    compile_protos()

    def write(name, fields, headers, part=MessageField.VALUE, **conf):
        kind = message_factory.GetMessageClass(descriptor_pool.Default().FindMessageTypeByName(f"shop.{name}"))
        serialize = ProtobufSerializer(kind, registry, {"subject.name.strategy.type": "TOPIC", **conf})
        return serialize(json_format.ParseDict(fields, kind()), SerializationContext(topic, part, headers))

    def value(name, fields, **conf):
        headers = []
        return None, write(name, fields, headers, **conf), headers

    def key(site):
        return write("Table.Key", {"site": site, "region": "east"}, [], MessageField.KEY)

    def event(site, op, **rows):
        return key(site), write("Table.Envelope", {"op": op, "source": {"table": "sites"}, **rows}, []), []

    # 1250.50, as its digits in base64.
    money = {"amount": {"value": "Aeh6", "precision": 12, "scale": 2}, "currency": "EUR"}
    everything = {
        "small": -7,
        "large": -(2**63),
        "unsigned": 2**64 - 1,
        "zigzag": -(2**53) - 1,
        "fixed": 2**53 + 1,
        "signed_fixed": -2,
        "ratio": 0.25,
        "is_open": True,
        "blob": "AP8=",
        "coast": "WEST",
        "packed": [-1, 0, 300],
        "names": {"0": "é"},
        "rating": 0,
        "office": {"id": "hq"},
        "lease": {"rent": money, "floors": [1, 2]},
        "fees": [money, {}],
        "opened": "2024-01-31T12:00:00.250Z",
        "note": "",
        "extras": {"tags": [1, "a", False, None]},
        "closed": "SUNDAY",
    }
    in_header = {"schema.id.serializer": header_schema_id_serializer}
    return {
        "first message": value("Site", {"id": "a", "weight": 1.5, "items": ["café", "b"]}),
        "no weight": value("Site", {"id": "free", "items": ["c"]}),
        "everything": value("Everything", everything),
        "nothing": value("Everything", {}),
        "in a header": value("Table.Envelope.Value", {"weight": money, "items": ["h"]}, **in_header),
        "insert": event(0, "c", after={"weight": money, "items": ["x"]}),
        "insert another": event(2**53 + 1, "r", after={"weight": money, "items": ["x", "y"]}),
        "delete": event(2**53 + 1, "d", before={"items": ["x", "y"]}),
        "tombstone": (key(2**53 + 1), None, []),
    }


def record():
    registry = SchemaRegistryClient.new_client({"url": "mock://"})
    messages = samples(registry, "sites")
    schemas = []
    for subject in sorted(registry.get_subjects()):
        found = registry.get_latest_version(subject)
        references = [reference.to_dict() for reference in found.schema.references]
        schemas.append(
            {
                "subject": subject,
                "id": found.schema_id,
                "guid": found.guid,
                "references": references,
                "schema": found.schema.schema_str,
            }
        )
    recorded = {
        name: {"key": key and key.hex(), "value": value and value.hex(), "headers": {k: v.hex() for k, v in headers}}
        for name, (key, value, headers) in messages.items()
    }
    print(json.dumps({"schemas": schemas, "messages": recorded}, indent=2))


if __name__ == "__main__":
    record()
