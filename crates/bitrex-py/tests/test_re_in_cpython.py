"""CPython's own tests of `re`, run on `bitrex.re` where they are installed.

A pattern that `bitrex.re` refuses by name is handed to `re`, so the rest of its test still runs.
"""

import functools
import re
import types
import unittest

import pytest

import bitrex.re

theirs = pytest.importorskip("test.test_re")

# The tests that fail, each with the reason.
DIFFERENCES = {
    "test_bug_29444": "a match has a copy of a bytearray, and doesn't see later changes to it",
    "test_keep_buffer": "finditer has a copy of a bytearray, and lets the original be resized",
    "test_look_behind_overflow": "its pattern has over a million positions, and is refused",
    "test_template_function_and_flag_is_deprecated": "the undocumented flag T gets no warning",
}


def or_by_re(name):
    @functools.wraps(getattr(re, name))
    def call(*arguments, **keywords):
        try:
            return getattr(bitrex.re, name)(*arguments, **keywords)
        except re.error as refusal:
            if "not supported" not in refusal.msg:
                raise
        return getattr(re, name)(*arguments, **keywords)

    return call


def test_only_the_known_differences_fail(monkeypatch):
    public = {name: getattr(bitrex.re, name) for name in bitrex.re.__all__}
    calls = {
        name: or_by_re(name) for name, own in public.items() if type(own) is types.FunctionType
    }
    monkeypatch.setattr(theirs, "re", types.SimpleNamespace(**{**vars(re), **public, **calls}))
    monkeypatch.setattr(theirs, "Scanner", bitrex.re.Scanner)
    result, load = unittest.TestResult(), unittest.defaultTestLoader.loadTestsFromTestCase
    unittest.TestSuite(map(load, [theirs.ReTests, theirs.ExternalTests])).run(result)
    failed = {
        getattr(test, "test_case", test): why for test, why in result.failures + result.errors
    }
    unknown = [why for test, why in failed.items() if test._testMethodName not in DIFFERENCES]
    assert result.testsRun > 100
    assert not unknown, "\n".join(unknown)
