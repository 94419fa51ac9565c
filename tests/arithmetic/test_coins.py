import hashlib
from collections import Counter

from exactstoch import Rational
from exactstoch.arithmetic.coins import Coins


def test_the_stream_is_the_documented_one():
    blocks = b"".join(hashlib.sha512(f"7/a/{index}".encode()).digest() for index in range(2))
    coins = Coins(7, "a")
    assert bytes(coins.bits(8) for _ in blocks) == blocks


def test_a_flip_is_true_on_exactly_its_share_of_the_integers():
    class Counting(Coins):
        drawn = -1

        def bits(self, count):
            self.drawn += 1
            return self.drawn % (1 << count)

    coins = Counting(0)
    assert sum(coins.flip(Rational(2, 5)) for _ in range(500)) == 200


def test_every_order_is_about_as_likely():
    coins = Coins(1)
    orders = Counter(tuple(coins.shuffled("abc")) for _ in range(6000))
    assert len(orders) == 6
    assert all(880 < count < 1120 for count in orders.values())
