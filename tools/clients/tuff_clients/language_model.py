"""Writes a small Llama model with random weights, in llama.cpp's GGUF format."""

import random
import struct
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

_ALIGNMENT = 32
_UINT32, _INT32, _FLOAT32, _STRING, _ARRAY = 4, 5, 6, 8, 9
_HEAD_WIDTH = 64


@dataclass(frozen=True)
class Shape:
    width: int
    hidden: int
    layers: int
    tokens: int


@dataclass(frozen=True)
class Weights:
    """A type of tensor. `block` makes some weights with a mean of about 0 and a deviation of about 0.03."""

    number: int
    per_block: int
    block: Callable[[random.Random], bytes]


def _q4_0(source: random.Random) -> bytes:
    return struct.pack("<e", source.choice((-0.0065, 0.0065))) + source.randbytes(16)


def _q8_0(source: random.Random) -> bytes:
    return struct.pack("<e", 0.0004) + source.randbytes(32)


def _q4_k(source: random.Random) -> bytes:
    # Each of the eight scales and minimums is 15, in six bits.
    return struct.pack("<ee", 0.0004, 0.003) + bytes([15] * 8 + [0xff] * 4) + source.randbytes(128)


WEIGHTS = {
    "f32": Weights(0, 32, lambda source: struct.pack("<32f", *(source.gauss(0, 0.03) for _ in range(32)))),
    "f16": Weights(1, 32, lambda source: struct.pack("<32e", *(source.gauss(0, 0.03) for _ in range(32)))),
    "q4_0": Weights(2, 32, _q4_0),
    "q8_0": Weights(8, 32, _q8_0),
    "q4_k": Weights(12, 256, _q4_k),
}


def _text(text: str) -> bytes:
    return struct.pack("<Q", len(text.encode())) + text.encode()


def _array(kind: int, items: list[bytes]) -> bytes:
    return struct.pack("<IIQ", _ARRAY, kind, len(items)) + b"".join(items)


def _metadata(shape: Shape) -> dict[str, bytes]:
    heads = shape.width // _HEAD_WIDTH
    numbers = {"context_length": 512, "embedding_length": shape.width, "block_count": shape.layers,
               "feed_forward_length": shape.hidden, "attention.head_count": heads, "attention.head_count_kv": heads}
    unknown, control, byte, normal = 2, 3, 6, 1
    tokens = [("<unk>", unknown), ("<s>", control), ("</s>", control), *((f"<0x{i:02X}>", byte) for i in range(256))]
    tokens += [(f"\u2581{i}", normal) for i in range(len(tokens), shape.tokens)]
    return {
        "general.architecture": struct.pack("<I", _STRING) + _text("llama"),
        **{f"llama.{name}": struct.pack("<II", _UINT32, number) for name, number in numbers.items()},
        "llama.attention.layer_norm_rms_epsilon": struct.pack("<If", _FLOAT32, 1e-5),
        "tokenizer.ggml.model": struct.pack("<I", _STRING) + _text("llama"),
        "tokenizer.ggml.tokens": _array(_STRING, [_text(text) for text, _ in tokens]),
        "tokenizer.ggml.scores": _array(_FLOAT32, [struct.pack("<f", 0)] * len(tokens)),
        "tokenizer.ggml.token_type": _array(_INT32, [struct.pack("<i", kind) for _, kind in tokens]),
    }


def _tensors(shape: Shape) -> dict[str, tuple[int, ...]]:
    """Those of one dimension are the gains of norms."""
    width, hidden = shape.width, shape.hidden
    layer = {"attn_norm": (width,), "attn_q": (width, width), "attn_k": (width, width), "attn_v": (width, width),
             "attn_output": (width, width), "ffn_norm": (width,), "ffn_gate": (width, hidden),
             "ffn_up": (width, hidden), "ffn_down": (hidden, width)}
    return {"token_embd": (width, shape.tokens), "output_norm": (width,), "output": (width, shape.tokens),
            **{f"blk.{i}.{name}": size for i in range(shape.layers) for name, size in layer.items()}}


def _padded(data: bytes) -> bytes:
    return data + bytes(-len(data) % _ALIGNMENT)


def write_model(path: Path, shape: Shape, weights: Weights) -> None:
    source = random.Random(1)
    blocks = [weights.block(source) for _ in range(4096)]
    metadata, tensors = _metadata(shape), _tensors(shape)
    header = b"GGUF" + struct.pack("<IQQ", 3, len(tensors), len(metadata))
    header += b"".join(_text(name) + value for name, value in metadata.items())
    contents = bytearray()
    for name, size in tensors.items():
        is_gain = len(size) == 1
        header += _text(f"{name}.weight")
        header += struct.pack(f"<I{len(size)}QIQ", len(size), *size, 0 if is_gain else weights.number, len(contents))
        if is_gain:
            contents += _padded(struct.pack("<f", 1) * size[0])
        else:
            contents += _padded(b"".join(source.choices(blocks, k=size[0] * size[1] // weights.per_block)))
    path.write_bytes(_padded(header) + contents)
