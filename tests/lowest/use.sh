#!/bin/sh
# Uses each dependency, in the environment that is the current folder.
set -eux
root=$(dirname "$0")/../..
PATH=$PWD/bin:$PATH

for model in en-us en-neural-tiny en-neural; do
    decoder decode builtin:coffee builtin:order.flac --model $model | grep "drink: latte"
done
decoder decode "$root/examples/grammars/remind.lark" builtin:remind.flac \
    --rescore openai/whisper-tiny | grep "plants in the garden"
decoder decode builtin:yes_no "$root/tests/fixtures/faults/live.webm" --no-reject --json | grep words
decoder listen builtin:coffee builtin:order.flac --model en-us-8k --save saved | grep "drink: latte"
decoder eval builtin:coffee builtin:manifest.jsonl --jobs 2
decoder explain builtin:coffee builtin:order.flac --plot explain.png
decoder check builtin:coffee
decoder parse builtin:home-assistant/en --home builtin:home.json "desk light to 50 percent"
python -c "import decoder.server.listener, decoder.server.following, distributed"
