document.getElementById("report").append(...JSON.parse(document.getElementById("results").textContent).map(resultView));
