tea
tea jam
tea jam
tea jam bun
tea jam bun
bun
