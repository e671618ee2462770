PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile --editable
INSTALLED := .venv/installed
DEV_INSTALLED := .venv/dev-installed
WORK ?= build/heads
export DECODER_CORPORA ?= ../shared/corpora
NEURAL := decoder/acoustics/neural
TRAIN := $(BIN)/python -m training.head $(WORK)/manifests/*.jsonl --alignments $(WORK)/manifests \
    --noise $(DECODER_CORPORA)/training/noises.opus
TRAIN_LANGUAGES := $(BIN)/python -m training.head $(WORK)/manifests/languages/*.jsonl \
    --alignments $(WORK)/manifests/languages --noise $(DECODER_CORPORA)/training/noises.opus
FIT := OPENBLAS_NUM_THREADS=1 $(BIN)/python -m training.confidence --work $(WORK)/manifests
FIT_TINY := $(FIT) en-neural-tiny --every 2
FIT_MULTILINGUAL := $(FIT) $(NEURAL)/multilingual && \
    OPENBLAS_NUM_THREADS=1 $(BIN)/python -m benchmarks.languages --save
HASS := .venv/home-assistant
LOWEST ?= build/lowest

# Installing compiles no bytecode, so Python must be free to keep that of what is imported.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo figures heads multilingual-head confidence carry-over test test-browser test-neural test-old-processor test-lowest-versions test-home-assistant
.NOTPARALLEL:

demo: $(INSTALLED)
	$(BIN)/decoder demo

# The demo compiles the kernels for the test processes, while mypy has the other core.
test: $(DEV_INSTALLED)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy & $(BIN)/decoder demo && wait $$!
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses=auto --maxprocesses=4 --dist=worksteal

# It needs Node.js for the lint. On Debian it installs Chromium if there is none.
test-browser: $(DEV_INSTALLED)
	$(INSTALL) . "playwright>=1.48"
	npm install --prefix tests/browser --no-package-lock --no-audit --no-fund --silent
	npm run --prefix tests/browser --silent lint
	command -v $${CHROMIUM:-chromium} || \
	    $$([ $$(id -u) = 0 ] || echo sudo) sh -c "apt-get update && apt-get install --yes chromium"
	$(BIN)/pytest -m browser tests/browser

# Torch is held to one release, so that the networks' scores do not move under the tests.
test-neural: $(DEV_INSTALLED)
	$(INSTALL) ".[neural]" "torch>=2.13,<2.14"
	$(BIN)/pytest -m download

# Nehalem has no AVX. The emulator is in Debian's qemu-user-static, and compiling under it is slow.
test-old-processor: $(INSTALLED)
	for model in en-us en-neural-tiny; do \
	    qemu-x86_64-static -cpu Nehalem $(BIN)/python -m decoder decode builtin:coffee \
	        builtin:order-mocha.flac --model $$model || exit 1; \
	done

# It has an environment and caches of its own, so that the models are fetched and converted anew.
test-lowest-versions:
	$(PYTHON) -m venv --clear $(LOWEST)
	$(PYTHON) tests/lowest/constraints.py > $(LOWEST)/constraints.txt
	$(LOWEST)/bin/python -m pip install --quiet --no-compile --constraint $(LOWEST)/constraints.txt \
	    ".[dask,media,microphone,models,plot,rescore,server,studio]"
	cd $(LOWEST) && PYTHONPATH= DECODER_CACHE_DIR=cache HF_HOME=hub sh $(CURDIR)/tests/lowest/use.sh

# It rewrites the tables of docs/benchmarks.md, and can be stopped and run again.
figures: $(DEV_INSTALLED)
	$(INSTALL) ".[languages,models,rescore,server]" piper-tts
	$(BIN)/python -m benchmarks

# It trains both English heads on two cores, and fits their confidence. It can be stopped and run
# again, and WORK needs 15 GB.
heads: $(DEV_INSTALLED)
	$(INSTALL) ".[train]" "torch>=2.13,<2.14"
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m training.manifests $(WORK)/manifests
	$(TRAIN) --work $(WORK)/base --output $(NEURAL)/en-neural && $(FIT) en-neural & \
	$(TRAIN) --work $(WORK)/tiny --output $(NEURAL)/en-neural-tiny \
	    --encoder openai/whisper-tiny --layer 3 --layer 4 && $(FIT_TINY) && wait $$!

multilingual-head: $(DEV_INSTALLED)
	$(INSTALL) ".[train,languages]" "torch>=2.13,<2.14"
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m training.manifests $(WORK)/manifests/languages --languages
	$(TRAIN_LANGUAGES) --work $(WORK)/multilingual --output $(NEURAL)/multilingual
	$(FIT_MULTILINGUAL)

# It rewrites every shipped calibration on two cores, and prints what each feature is worth.
confidence: $(DEV_INSTALLED)
	$(INSTALL) ".[neural]" "torch>=2.13,<2.14"
	$(FIT) en-us && $(FIT) facebook/wav2vec2-base-960h --every 8 & \
	$(FIT) en-neural && $(FIT_TINY) && $(FIT) voices && $(FIT_MULTILINGUAL) && wait $$!

# It trains a small head without three languages, to show how a head does in one it never heard.
carry-over: $(DEV_INSTALLED)
	$(INSTALL) ".[train]" "torch>=2.13,<2.14"
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m training.manifests $(WORK)/manifests/languages --languages
	$(TRAIN_LANGUAGES) --work $(WORK)/carry-over --output $(WORK)/carry-over-head --hours 2.5 \
	    --leave-out es --leave-out nl --leave-out pl
	$(BIN)/python -m benchmarks.languages $(WORK)/carry-over-head --table kept-back

# With this in LD_PRELOAD, a processor with AVX-512 runs a benchmark as one with AVX2 would.
build/only_avx2.so: benchmarks/harness/only_avx2.c
	mkdir -p build
	$(CC) -O2 -shared -fPIC -o $@ $<

test-home-assistant: $(DEV_INSTALLED) $(HASS)/installed
	$(BIN)/python -c "import soundfile as s; s.write('$(HASS)/home.wav', *s.read('examples/audio/home.flac'))"
	$(HASS)/bin/python tests/home_assistant/live.py $(BIN)/decoder $(HASS)/home.wav

# Home Assistant needs a newer Python than we do, which conda-forge has.
$(HASS)/installed: tests/home_assistant/requirements.py
	micromamba create --quiet --yes --prefix $(abspath $(HASS)) --channel conda-forge "python>=3.14.2,<3.15" pip
	$(HASS)/bin/python -m pip install --quiet "homeassistant>=2026.12,<2027"
	$(HASS)/bin/python tests/home_assistant/requirements.py > $(HASS)/requirements.txt
	$(HASS)/bin/python -m pip install --quiet --requirement $(HASS)/requirements.txt
	touch $@

$(INSTALLED): pyproject.toml
	$(PYTHON) -m venv .venv
	$(INSTALL) .
	touch $@

$(DEV_INSTALLED): pyproject.toml
	$(PYTHON) -m venv .venv
	$(INSTALL) ".[dev]"
	touch $(INSTALLED) $@
