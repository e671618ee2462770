"""Keeping a decoder's names the same as those of a running Home Assistant."""

import logging
import threading
import time

from decoder.errors import DecoderError
from decoder.recognition.decoder import Decoder
from decoder.server.home import Home, word_lists
from decoder.server.home_assistant import Link, UnreachableError, connected

_LOG = logging.getLogger("decoder")

_RETRY_SECONDS = 1
_POLL_SECONDS = 15  # exposing an entity that is in no registry causes no event
_SETTLE_SECONDS = 0.1  # changes come in bursts


class HomeFollower:
    def __init__(self, decoder: Decoder, address: str, hears_free_text: bool) -> None:
        self._hears_free_text = hears_free_text
        self._decoder = decoder
        self._address = address
        self._lists = word_lists({}, decoder.grammar.declared)
        self._complaint = ""

    def start(self) -> None:
        """Returns with the names in force, unless Home Assistant cannot be reached yet."""
        try:
            with connected(self._address) as link:
                self._take(link.home())
        except UnreachableError as error:
            self._complain(error)
        threading.Thread(target=self._follow_for_ever, daemon=True).start()

    def _follow_for_ever(self) -> None:
        while True:
            try:
                with connected(self._address) as link:
                    self._follow(link)
            except UnreachableError as error:
                self._complain(error)
                time.sleep(_RETRY_SECONDS)
            except DecoderError as error:  # Home Assistant bans those who try a token too often
                self._complain(error)
                time.sleep(10 * _POLL_SECONDS)

    def _follow(self, link: Link) -> None:
        while True:
            self._take(link.home())
            due = time.monotonic() + _POLL_SECONDS
            while (left := due - time.monotonic()) > 0 and not link.wait_for_news(left):
                pass
            time.sleep(_SETTLE_SECONDS)

    def _take(self, home: Home) -> None:
        lists = word_lists(home, self._decoder.grammar.declared, self._hears_free_text)
        if lists == self._lists and not self._complaint:
            return
        for category, names in lists.items():
            if names != self._lists[category]:
                self._set_names(category, names)
        self._lists, self._complaint = lists, ""
        _LOG.info(
            f"{sum(map(len, lists.values())):,} names and sentences of Home Assistant are in force."
        )

    def _set_names(self, category: str, names: list[str]) -> None:
        try:
            self._decoder.set_words(category, names)
        except DecoderError as error:  # under --strict
            _LOG.warning(str(error))

    def _complain(self, error: DecoderError) -> None:
        if not self._complaint:
            _LOG.warning(f"{error} The last names are kept until it answers.")
        self._complaint = str(error)
