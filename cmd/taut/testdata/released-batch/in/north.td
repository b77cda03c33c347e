tea jam
tea jam bun
tea
bun jam
