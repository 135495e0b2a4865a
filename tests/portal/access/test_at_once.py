"""Guesses that arrive together, each on its own connection, and the sign-in before a rehearsal."""

from collections import Counter

from portal.core import clock
from portal.models import Attempt, User
from tests.support.person import Person, basic, code_of
from tests.support.world import PASSWORD, at_once, beijing


def test_simultaneous_guesses_and_codes_are_each_counted(transactional_db):
    User.objects.create_superuser("first", PASSWORD, "DCE")
    statuses = at_once(*[lambda: basic("first", "wrong", "198.51.100.1").status_code] * 8)
    assert Counter(statuses) == {401: 4, 429: 4} and Attempt.objects.count() == 5

    code = code_of(Person("first").signs_in().sets_up().secret, 30)
    people = [Person("first") for _ in range(3)]
    for person in people:
        person.gives()
    at_once(*(lambda person=person: person.enters(code) for person in people))
    assert sorted(person.is_in for person in people) == [False, False, True]


def test_a_sign_in_does_not_keep_a_rehearsal_from_starting(db):
    User.objects.create_superuser("first", PASSWORD, "DCE")
    Person("first").signs_in()
    clock.start_rehearsal(beijing("2025-05-08 09:00"))
    assert clock.rehearsal()
