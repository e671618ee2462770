"""Loading from Hugging Face, without running any code that comes with a model."""

from pathlib import Path
from typing import Any

from decoder.networks.hub import DownloadError, cached_file, split_revision
from decoder.support.extras import import_extra

_SETTINGS = ("config.json", "preprocessor_config.json", "tokenizer_config.json")
_WEIGHTS = ("model.safetensors", "pytorch_model.bin")


def load_pretrained(kind: str, name: str, **options: Any) -> Any:
    """`transformers.<kind>.from_pretrained(name)`, with one clear error for every failure."""
    import_extra("torch", "neural")
    transformers = import_extra("transformers", "neural")
    transformers.logging.set_verbosity_error()
    transformers.logging.disable_progress_bar()
    model, revision = split_revision(name)
    load = getattr(transformers, kind).from_pretrained
    try:
        if _is_downloaded(model, revision):
            options["local_files_only"] = True  # or else every run would ask for a newer version
        return load(model, revision=revision or "main", trust_remote_code=False, **options)
    except Exception as cause:  # the hub, the network and the file formats each have their own
        raise DownloadError(name, cause) from None


def _is_downloaded(model: str, revision: str | None) -> bool:
    def has(file: str) -> bool:
        return cached_file(model, file, revision) is not None

    return not Path(model).exists() and all(map(has, _SETTINGS)) and any(map(has, _WEIGHTS))


def load_network(kind: str, name: str) -> Any:
    """A network for inference. Where the processor has bfloat16, that doubles its speed."""
    torch = import_extra("torch", "neural")
    can_tell = hasattr(torch.cpu, "get_capabilities")  # older releases cannot
    capabilities = torch.cpu.get_capabilities() if can_tell else {}
    is_native = capabilities.get("avx512_bf16") or capabilities.get("amx_bf16")
    dtype = torch.bfloat16 if is_native else torch.float32
    # By default transformers would fetch kernels from the hub, which are code.
    return load_pretrained(kind, name, dtype=dtype, weights_only=True, use_kernels=False).eval()
