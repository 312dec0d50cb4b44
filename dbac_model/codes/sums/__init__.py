"""Running sums of a code at any place, which is what lifts are made of.

The running sum of a sequence s starts from 0: S(0) = 0 and S(x + 1) = S(x) ^ s(x). It undoes D.
The sum of 0110 is 0010, and that of ones is 0101. A sequence of odd weight, such as 0100, comes
round inverted, so its sum is twice as long: 00111100.

``families`` has sequences whose sums are known, ``integral`` builds a code's sums from them, and
``scan`` adds up a code for which no rule is known. ``painter`` makes large tiles of the result.
"""
