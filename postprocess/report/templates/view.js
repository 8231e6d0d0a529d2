(async () => {
  if (!document.createElement("canvas").getContext("webgl")) return;
  const text = (id) => document.getElementById(id).textContent;
  const packed = Uint8Array.from(atob(text("plotly")), (character) => character.charCodeAt(0));
  const unpacked = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  const library = document.createElement("script");
  library.textContent = await new Response(unpacked).text();
  document.head.append(library);

  const { data, layout } = JSON.parse(text("view-data"));
  const view = document.getElementById("view");
  view.classList.add("drawn");
  // The buttons are listed, so that none of plotly's can send the roof anywhere.
  const buttons = [["zoom3d", "pan3d", "tableRotation", "resetCameraLastSave3d", "toImage"]];
  const options = { responsive: true, displaylogo: false, scrollZoom: false };
  await Plotly.newPlot(view, data, layout, { ...options, modeBarButtons: buttons });
  document.getElementById("no-view").hidden = true;
})();
