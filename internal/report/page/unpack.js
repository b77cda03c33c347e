// A large page holds its JSON as gzip, in base 64. This restores it, and then starts the page's script.

(async () => {
  const packed = document.getElementById("data"), waiting = document.querySelector("template");
  if (!packed || !waiting) return;
  const text = atob(JSON.parse(packed.textContent ?? "")), bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  packed.textContent = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
  document.getElementById("unpacking")?.remove();
  document.body.append(Object.assign(document.createElement("script"), { text: waiting.content.textContent }));
})();
