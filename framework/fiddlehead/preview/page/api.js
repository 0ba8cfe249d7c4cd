// Requests to the server.

export async function post(name, request) {
  const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(request) };
  const response = await fetch(`api/${name}`, options);
  if (!response.ok) throw new Error((await response.json()).error);
  return response;
}

// A picture comes as 4 bytes of length, that much JSON, then its pixels. It is null if a newer request took its place.
export async function postForPicture(name, request) {
  const data = await (await post(name, request)).arrayBuffer();
  if (!data.byteLength) return null;
  const length = new DataView(data).getUint32(0, true);
  const head = JSON.parse(new TextDecoder().decode(new Uint8Array(data, 4, length)));
  return { ...head, pixels: new ImageData(new Uint8ClampedArray(data, 4 + length), ...head.size) };
}
